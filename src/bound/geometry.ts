import type { Records } from "../base/kernels.generated.js";
import { memo } from "../base/memo.js";
import { SEGMENT_CELL, SHAPES } from "../mesh/shapes.js";
import { faceOfSide, SIDES_PER_CELL } from "../mesh/sides.js";
import { blockOf } from "../space/element.js";
import type { Space } from "../space/space.js";
import { AT_AXIS } from "./axis.js";
import { type CellRange, type FaceRange, WeightedCells } from "./weighted-cells.js";

/** What the bound needs to know of a mesh. The density D is det J, times 2πx in a body of revolution. */
export interface Geometry {
  /** From ‖∇v‖² on a cell to at most that on its reference shape, and back. See `cellSizes` in the kernels. */
  readonly stretches: Float64Array;
  readonly liftings: Float64Array;
  /** Bounds of D. */
  readonly leastDensities: Float64Array;
  readonly mostDensities: Float64Array;
  /** C in ‖v − Πv‖ ≤ C ‖∇v‖, with the left side on the reference cell. It comes from Legendre's differential operator. */
  readonly poincare: Float64Array;
  /** `CellRange.axisStretch`, and 0 away from the axis. At the axis `poincare` is also the constant of ‖v − v̄‖. */
  readonly axisStretches: Float64Array;
  /** By what factor a rule can fall short of an integral with the weight 1/D: the most that a chord lies above that. */
  readonly twist: Float64Array;
  /** The same for the gaps. It is less on a cell with a face on the axis, where the kernel adds their values there. */
  readonly gapTwist: Float64Array;
  readonly edges: Records["AxisEdges"] | undefined;
  /** For each boundary face, C² in ‖v − v̄‖_face ≤ C ‖∇v‖_cell, and how its density varies. */
  readonly trace: Float64Array;
  readonly faceRanges: readonly FaceRange[];
  /** For the first half of each hanging edge, the face on its second half. */
  readonly partner: Int32Array;
  /** Where cells are curved or revolved: `WeightedCells.errors`, and by what factors the rule can fall short of squared jumps. */
  readonly errors: Float64Array | undefined;
  readonly jumpExcesses: Float64Array | undefined;
  /** The same for the norm of a vector of the space. */
  readonly normExcess: number;
}

/** A cell is thin from this ratio of its length to its width. */
export const THIN = 6;

const EVEN: FaceRange = { low: 1, least: 1, most: 1 };
/** From the stretch to C² over the length: for a triangle that stands on the face, and for the reference square. */
const TRACE = { triangle: 2 * (1 / Math.PI + 1 / Math.PI ** 2), square: 1 / 3 + 1 / Math.PI ** 2 };

function partnersOf({ scope, cellCount, faceCount, mesh }: Space): Int32Array {
  const { right, part } = mesh.faces;
  const partner = scope.i32(faceCount);
  scope.heap.temporarily((work) => {
    const secondOn = work.i32(SIDES_PER_CELL * cellCount);
    for (let face = 0; face < faceCount; face++) if (part[face] === 2) secondOn[right[face]] = face;
    for (let face = 0; face < faceCount; face++) if (part[face] === 1) partner[face] = secondOn[right[face]];
  });
  return partner;
}

function edgesOf(
  { scope, cellCount, tables }: Space,
  edges: ReadonlyMap<number, NonNullable<CellRange["edge"]>>,
): Records["AxisEdges"] {
  const kinds = [...new Set(Array.from(edges.values(), ({ rows }) => rows))];
  const [blockAt, weights] = [scope.i32(cellCount).fill(-1), scope.zeros(cellCount)];
  for (const [cell, { rows, weight, twist }] of edges)
    [blockAt[cell], weights[cell]] = [kinds.indexOf(rows), weight / twist];
  const blocks = kinds.flatMap((rows) => [...blockOf(tables.facePoints, tables.points, (i, q) => rows[i]?.[q])]);
  return { blockAt, weights, blocks: scope.copyF64(blocks) };
}

export const geometryOf = memo((space: Space): Geometry => {
  const { scope, cellCount, shapeOf, volumes, leastVolumes, leftCell } = space;
  const { degree } = space.tables;
  const weighted = WeightedCells.of(space);
  const [stretches, liftings] = weighted
    ? [0, 1].map(() => scope.copyF64(space.stretches))
    : [space.stretches, space.stretches];
  const [poincare, twist, leastDensities, mostDensities] = [0, 1, 2, 3].map(() => scope.f64(cellCount));
  const [leastWeights, axisStretches] = [[] as number[], new Float64Array(cellCount)];
  const edges = new Map<number, NonNullable<CellRange["edge"]>>();
  let massExcess = 1;
  for (let cell = 0; cell < cellCount; cell++) {
    const { volume, isSimplex } = SHAPES[shapeOf[cell]];
    const range = weighted?.has(cell) ? weighted.range(cell) : undefined;
    if (weighted && range) {
      axisStretches[cell] = range.axisStretch ?? 0;
      [stretches[cell], liftings[cell]] = [range.stretch / range.leastWeight, range.stretch * range.mostWeight];
      [leastDensities[cell], mostDensities[cell], twist[cell]] = [range.leastDensity, range.mostDensity, range.twist];
      leastWeights[cell] = range.leastWeight;
      if (range.edge) edges.set(cell, range.edge);
      massExcess = Math.max(massExcess, weighted.massExcess(cell));
    } else {
      leastDensities[cell] = leastVolumes[cell] / volume;
      mostDensities[cell] = Math.max(leastVolumes[cell], 2 * volumes[cell] - leastVolumes[cell]) / volume;
      twist[cell] = Math.max(1, volumes[cell] ** 2 / (leastVolumes[cell] * (2 * volumes[cell] - leastVolumes[cell])));
    }
    poincare[cell] = Math.sqrt(
      AT_AXIS.poincare * axisStretches[cell] || stretches[cell] / (4 * (degree + 1) * (degree + (isSimplex ? 3 : 2))),
    );
  }
  const trace = Float64Array.from({ length: space.boundaryCount }, (_, face) => {
    const cell = leftCell[face];
    const shape = SHAPES[shapeOf[cell]];
    const kind = shape.isSimplex ? "triangle" : "square";
    if (weighted?.has(cell))
      return (AT_AXIS.trace[kind] * axisStretches[cell] || TRACE[kind] * stretches[cell]) * space.faceAreas[face];
    const middle = shape.facePoint(faceOfSide(space.mesh.faces.left[face]), SEGMENT_CELL.centre);
    return (
      (TRACE.triangle * space.diameters[cell] ** 2 * space.faceMeasures[face]) /
      space.mapping.of(cell).determinant(middle)
    );
  });
  return {
    ...{ stretches, liftings, leastDensities, mostDensities, poincare, axisStretches, twist, trace },
    faceRanges: Array.from(trace, (_, face) =>
      weighted?.has(leftCell[face]) ? weighted.faceRange(face, leastWeights[leftCell[face]]) : EVEN,
    ),
    gapTwist: edges.size > 0 ? twist.map((own, cell) => edges.get(cell)?.twist ?? own) : twist,
    edges: edges.size > 0 ? edgesOf(space, edges) : undefined,
    partner: partnersOf(space),
    errors: weighted?.errors(),
    jumpExcesses:
      weighted && scope.copyF64(Array.from({ length: space.faceCount }, (_, face) => weighted.jumpExcess(face))),
    normExcess: Math.sqrt(massExcess),
  };
});
