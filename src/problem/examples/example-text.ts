// Writes an example as commented YAML. It handles only what examples hold; a test reads each one back.

import { PROBLEM_VERSION } from "../limits.js";
import { isGroup } from "../values.js";
import type { Example } from "./example.js";

const WIDTH = 100;

const DEGREE = "Of the polynomials on each cell: 1 to 6, or auto for the one that reaches the goal soonest.";

export function writeExample({ description, spec, notes: own }: Example): string {
  const notes = { "method.degree": DEGREE, ...own };
  const sections = Object.entries(spec).map(([key, value]) => entry(key, value, key, "", notes).join("\n"));
  return `${[`# ${description}.\nversion: ${PROBLEM_VERSION}`, ...sections].join("\n\n")}\n`;
}

function entry(key: string, value: unknown, path: string, indent: string, notes: Example["notes"]): string[] {
  const start = `${indent}${key}:`;
  const inner = `${indent}  `;
  let lines = [`${start} ${inline(value)}`];
  if (isGroup(value) && (indent === "" || lines[0].length > WIDTH)) {
    lines = [
      start,
      ...Object.entries(value).flatMap(([name, child]) => entry(name, child, `${path}.${name}`, inner, notes)),
    ];
  } else if (Array.isArray(value) && isGroup(value[0])) {
    lines = [start, ...value.map((item) => `${inner}- ${inline(item)}`)];
  } else if (Array.isArray(value) && lines[0].length > WIDTH) {
    lines = [start, ...wrapList(value.map(inline), inner)];
  }
  return Object.hasOwn(notes, path) ? [`${indent}# ${notes[path]}`, ...lines] : lines;
}

function wrapList(items: string[], indent: string): string[] {
  const lines = [`${indent}[`];
  for (const [i, item] of items.entries()) {
    const text = `${item}${i < items.length - 1 ? "," : "]"}`;
    if (lines[lines.length - 1].length + text.length >= WIDTH) lines.push(indent);
    lines[lines.length - 1] += i === 0 ? text : ` ${text}`;
  }
  return lines;
}

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (isGroup(value)) {
    const pairs = Object.entries(value).map(([key, child]) => `${key}: ${inline(child)}`);
    return `{ ${pairs.join(", ")} }`;
  }
  return typeof value === "string" && /^[a-z]+$/.test(value) ? value : JSON.stringify(value);
}
