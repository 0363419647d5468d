// How a user's values and names are told apart and quoted in messages.
import { nearestName } from "../base/suggest.js";

const MAX_QUOTED = 60;
const MAX_LISTED = 20;

export const isGroup = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** A user's value, as a message shows it. */
export function describeValue(value: unknown): string {
  if (value === null || value === undefined) return "nothing";
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === "function") return "a function";
  if (typeof value === "object") return "a group of keys";
  if (typeof value !== "string") return String(value);
  return JSON.stringify(value.length > MAX_QUOTED ? `${value.slice(0, MAX_QUOTED)}…` : value);
}

export const describeCount = (count: number): string =>
  count < 1e15 ? String(count).replace(/\B(?=(\d{3})+$)/g, ",") : count.toPrecision(3);

/** `name` if it is one of `valid`, or else the only one that differs from it in letter case alone. */
export function inAnyCase(name: string, valid: readonly string[]): string | undefined {
  if (valid.includes(name)) return name;
  const alike = valid.filter((other) => other.toLowerCase() === name.trim().toLowerCase());
  return alike.length === 1 ? alike[0] : undefined;
}

/** Says that `name` is not one of `valid`, and gives the nearest, or else all of them. */
export function unknownName(kind: string, name: string, valid: readonly string[]): string {
  const nearest = name.length > MAX_QUOTED ? undefined : nearestName(name, valid);
  const start = `unknown ${kind} ${describeValue(name)}`;
  if (nearest !== undefined) return `${start}; did you mean ${describeValue(nearest)}?`;
  const listed = valid.slice(0, MAX_LISTED).map(describeValue).join(", ");
  return `${start}; choose from ${listed}${valid.length > MAX_LISTED ? ", …" : ""}`;
}

/** `["boundary", 0, "on"]` as `boundary[0].on`. */
export function keyOf(path: readonly PropertyKey[]): string {
  return path
    .map((part, i) => (typeof part === "number" ? `[${part}]` : `${i > 0 ? "." : ""}${String(part)}`))
    .join("");
}
