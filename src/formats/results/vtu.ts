import type { Step } from "../../adapt/run.js";
import { INDICATOR_NAMES } from "../../estimate/indicator.js";
import type { Problem } from "../../problem/problem.js";
import type { Field } from "../../space/field.js";
import { nodalValues } from "./nodal-values.js";
import { attribute, dataArray, vtkFile } from "./xml.js";

/** The solution at one time. A `Step` is one. */
export interface Frame {
  readonly t: number;
  readonly field: Field;
  /** Left out, as at t = 0, the indicators are written as 0. */
  readonly local?: Step["local"];
}

/** For each root, the number of the smallest named region that holds it, from 1; 0 outside them all. */
function regionNumbers({ roots, regions }: Problem["domain"]): Int32Array {
  const numbers = new Int32Array(roots.count);
  const largestFirst = [...[...regions.values()].entries()].sort(([, a], [, b]) => b.length - a.length);
  for (const [index, members] of largestFirst) for (const root of members) numbers[root] = index + 1;
  return numbers;
}

const fieldDatum = (name: string, type: string, value: number): string =>
  `<DataArray type="${type}" Name="${attribute(name)}" NumberOfTuples="1" format="ascii">${value}</DataArray>\n`;

/** A VTU file, in parts to be written in turn. At a breakpoint, `dataTime` is the time just before the jump. */
export function encodeVtu(problem: Problem, { t, field, local }: Frame, dataTime = t): (string | Uint8Array)[] {
  const { mesh } = field;
  const { points, solution, flux, types, offsets } = nodalValues(problem, field, dataTime);
  const regionOf = regionNumbers(problem.domain);
  const connectivity = new Int32Array(solution.length);
  for (let node = 0; node < connectivity.length; node++) connectivity[node] = node;
  const indicators = INDICATOR_NAMES.flatMap((name) => {
    const values = new Float32Array(mesh.cellCount);
    const squares = local?.[name] ?? [];
    for (let cell = 0; cell < squares.length; cell++) values[cell] = Math.sqrt(Math.max(0, squares[cell]));
    return dataArray(name, values);
  });
  return [
    `${vtkFile("UnstructuredGrid")}<UnstructuredGrid>\n<FieldData>\n${fieldDatum("TimeValue", "Float64", t)}`,
    Array.from(problem.domain.regions.keys(), (name, index) => fieldDatum(`region ${name}`, "Int32", index + 1)).join(
      "",
    ),
    `</FieldData>\n<Piece NumberOfPoints="${solution.length}" NumberOfCells="${mesh.cellCount}">\n`,
    '<PointData Scalars="solution" Vectors="flux">\n',
    ...dataArray("solution", solution),
    ...dataArray("flux", flux, 3),
    "</PointData>\n<CellData>\n",
    ...dataArray("level", new Int32Array(mesh.level)),
    ...dataArray(
      "region",
      mesh.root.map((root) => regionOf[root]),
    ),
    ...indicators,
    "</CellData>\n<Points>\n",
    ...dataArray("Points", points, 3),
    "</Points>\n<Cells>\n",
    ...dataArray("connectivity", connectivity),
    ...dataArray("offsets", offsets),
    ...dataArray("types", types),
    "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
  ];
}
