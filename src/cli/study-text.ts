import { BUNDLED_STUDIES } from "../study/bundled/index.js";
import { describeOrders, readableCells } from "../study/cells.js";
import type { StudyTable } from "../study/tabulate.js";
import type { Outcome } from "./execute.js";
import { table } from "./text.js";

export function studyText({ series }: StudyTable): string {
  return series
    .map((one) => [`${one.name} (${describeOrders(one)})`, ...table(readableCells(one))].join("\n"))
    .join("\n\n");
}

export function listStudies(): Outcome {
  const studies = [...BUNDLED_STUDIES].map(([name, { description = "" }]) => ({ name, description }));
  const rows = table(studies.map(({ name, description }) => [name, description]));
  return { json: { studies }, text: ["Give a study file, or one of these names:", ...rows].join("\n") };
}

/** As YAML, with each list of plain values on a line. */
export async function printStudy(study: object): Promise<Outcome> {
  const { Document, isScalar, isSeq, visit } = await import("yaml");
  const document = new Document(study, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every((item) => isScalar(item) || isSeq(item));
    },
  });
  return { json: study, text: document.toString({ lineWidth: 120, flowCollectionPadding: false }).trimEnd() };
}
