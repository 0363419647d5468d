// The quantities of a run in words, for the command and the pages, and as a table.

import type { Summary } from "../../adapt/summary.js";
import { figure } from "../../base/figures.js";
import type { Problem, Quantity } from "../../problem/problem.js";
import { allowedAt, intervalFigure, type QuantityResult } from "../../quantities/result.js";
import { BYTE_ORDER_MARK, excelName, needsExcelCopy } from "./excel.js";
import { csvLine } from "./tables.js";

export const QUANTITIES_TABLE = "quantities.csv";
const COLUMNS = ["value", "lower", "upper", "basis", "time", "radius", "window", "reason"] as const;
export const QUANTITIES_HEAD = csvLine(["quantity", ...COLUMNS]);

export interface QuantityAnswer {
  /** The user's own text. */
  readonly name: string;
  /** Such as "36.60 ± 0.03", which holds the interval; or the value alone, or nothing. */
  readonly figure: string;
  /** What that rests on. */
  readonly claim: string;
  /** What it is the value of. It may hold the user's names. */
  readonly subject: string;
}

const RAMPED = " with the jump in the boundary temperature ramped";

function subjectOf(quantity: Quantity, { window }: QuantityResult): string {
  const when = quantity.time === undefined ? "" : `t = ${figure(quantity.time, 6)}`;
  const at = when && `, at ${when}`;
  if (quantity.kind === "sensor") {
    const place = quantity.at.map((own) => figure(own, 12)).join(", ");
    return `u(${place})${at}, as a smooth mean within a radius of ${figure(quantity.radius, 3)}`;
  }
  if (quantity.kind === "regionMean") return `the mean of u over ${quantity.region ?? "the body"}${at}`;
  const boundary = quantity.boundary ?? "the whole boundary";
  if (quantity.kind === "heat") return `the heat that has entered through ${boundary} by ${when}`;
  if (quantity.kind === "heatFlow") return `the heat that flows in through ${boundary}${at}`;
  return `the mean of u over ${boundary}${at}${window ? `, read from the last ${figure(window, 3)} of the time` : ""}`;
}

export function quantityAnswers({ quantities, domain }: Problem, summary: Summary): QuantityAnswer[] {
  const meshed = domain.isMeshed && domain.roots.bends ? " on the domain as meshed" : "";
  return quantities.map((quantity) => {
    const result = summary.quantities[quantity.name];
    return {
      name: quantity.name,
      figure: intervalFigure(result, allowedAt(quantity, result.value ?? 0)),
      claim: result.basis
        ? `proved${result.basis === "smoothed" ? RAMPED : ""}${meshed}`
        : `not proved, as ${result.reason}`,
      subject: subjectOf(quantity, result),
    };
  });
}

/** The table by its name, and its copy for Excel. A name follows a prefix of ours, so that a spreadsheet cannot take it for a formula. */
export function quantityFiles({ quantities }: Summary): Record<string, string> {
  const rows = Object.entries(quantities).map(([name, result]) =>
    csvLine([`quantities.${name}`, ...COLUMNS.map((column) => `${result[column] ?? ""}`)]),
  );
  const text = QUANTITIES_HEAD + rows.join("");
  return {
    ...(rows.length > 0 && { [QUANTITIES_TABLE]: text }),
    ...(needsExcelCopy(text) && { [excelName(QUANTITIES_TABLE)]: BYTE_ORDER_MARK + text }),
  };
}
