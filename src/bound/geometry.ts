import type { Records } from "../base/kernels.generated.js";
import { memo } from "../base/memo.js";
import type { ReferenceCell } from "../mesh/reference-cell.js";
import { CUBE } from "../mesh/topology.js";
import { blockOf } from "../space/element.js";
import type { Space } from "../space/space.js";
import { AT_AXIS } from "./axis.js";
import { type CellRange, type FaceRange, WeightedCells } from "./weighted-cells.js";

/** What the bound needs to know of a mesh. The density D is det J, times 2πx in a body of revolution. */
export interface Geometry {
  /** From ‖∇v‖² on a cell to at most that on its reference shape, and back. See `cellSizes` in the kernels. */
  readonly stretches: Float64Array;
  readonly liftings: Float64Array;
  /**
   * For each hexahedron that is affine, the w of each axis in Σ ‖∂ₖv‖² / wₖ ≤ ‖∇v‖², with the left side on the reference cube.
   * `poincare` rests on the greatest.
   */
  readonly widths: Float64Array | undefined;
  /** The cells that are `THIN`. */
  readonly thin: readonly number[];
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
  /** For each part of a hanging face, the next part; and in a solid, how the right cell sees each face. */
  readonly partner: Int32Array;
  readonly orientations: Int32Array | undefined;
  /** Where cells are weighted: `WeightedCells.errors`, and by what factors the rule can fall short of squared jumps. */
  readonly errors: Float64Array | undefined;
  readonly jumpExcesses: Float64Array | undefined;
  /** The same for the norm of a vector of the space. */
  readonly normExcess: number;
}

/** A cell is thin from this ratio of its length to its width. */
export const THIN = 6;

const EVEN: FaceRange = { low: 1, least: 1, most: 1 };

/** From the stretch to C² over the area: for a simplex that stands on the face, and for the reference cube. */
const onSimplex = (dimension: number): number =>
  (dimension === 2 ? 2 : 6) * (2 / (dimension * Math.PI) + 1 / Math.PI ** 2);
const ON_CUBE = 1 / 3 + 1 / Math.PI ** 2;

/** C² over the area for a face of a hexahedron with these widths, which the slowest cosine along the face attains. */
function onBox(shape: ReferenceCell, face: number, widths: Float64Array): number {
  const axis = shape.faceNormal(face).findIndex((entry) => entry !== 0);
  const rate = Math.PI * Math.sqrt(widths[axis] / Math.max(widths[(axis + 1) % 3], widths[(axis + 2) % 3]));
  return widths[axis] / (rate * Math.tanh(rate));
}

function partnersOf({ scope, cellCount, faceCount, mesh }: Space): Int32Array {
  const { right, part } = mesh.faces;
  const partner = scope.i32(faceCount);
  scope.heap.temporarily((work) => {
    const latest = work.i32(mesh.topology.sidesPerCell * cellCount).fill(0);
    for (let own = mesh.topology.subfaces; own > 0; own--) {
      for (let face = 0; face < faceCount; face++) {
        if (part[face] !== own) continue;
        partner[face] = latest[right[face]];
        latest[right[face]] = face;
      }
    }
  });
  return partner;
}

function directionsOf({ scope, cellCount, record, shapeOf }: Space): Pick<Geometry, "liftings" | "widths"> {
  const found = { liftings: scope.f64(cellCount), widths: shapeOf[0] === CUBE ? scope.f64(3 * cellCount) : undefined };
  scope.kernels.cellDirections(cellCount, { space: record, ...found });
  return found;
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
  const { scope, cellCount, shapeOf, volumes, leastVolumes, leftCell, mesh } = space;
  const { shapes, dimension } = mesh.topology;
  const { degree } = space.tables;
  const weighted = WeightedCells.of(space);
  const own = (): Float64Array => (weighted ? scope.copyF64(space.stretches) : space.stretches);
  const stretches = own();
  const { liftings, widths } = dimension === 3 ? directionsOf(space) : { liftings: own(), widths: undefined };
  const thin: number[] = [];
  const [poincare, twist, leastDensities, mostDensities] = [0, 1, 2, 3].map(() => scope.f64(cellCount));
  const [leastWeights, axisStretches] = [[] as number[], new Float64Array(cellCount)];
  const edges = new Map<number, NonNullable<CellRange["edge"]>>();
  let massExcess = 1;
  for (let cell = 0; cell < cellCount; cell++) {
    const { volume, isSimplex } = shapes[shapeOf[cell]];
    const range = weighted?.has(cell) ? weighted.range(cell) : undefined;
    if (weighted && range) {
      axisStretches[cell] = range.axisStretch ?? 0;
      [stretches[cell], liftings[cell]] = [range.stretch / range.leastWeight, range.lifting * range.mostWeight];
      [leastDensities[cell], mostDensities[cell], twist[cell]] = [range.leastDensity, range.mostDensity, range.twist];
      leastWeights[cell] = range.leastWeight;
      if (range.edge) edges.set(cell, range.edge);
      massExcess = Math.max(massExcess, weighted.massExcess(cell));
    } else {
      leastDensities[cell] = leastVolumes[cell] / volume;
      mostDensities[cell] = Math.max(leastVolumes[cell], 2 * volumes[cell] - leastVolumes[cell]) / volume;
      twist[cell] = Math.max(1, volumes[cell] ** 2 / (leastVolumes[cell] * (2 * volumes[cell] - leastVolumes[cell])));
    }
    const widest = widths ? Math.max(widths[3 * cell], widths[3 * cell + 1], widths[3 * cell + 2]) : 0;
    const eigenvalue = (degree + 1) * (degree + 1 + (isSimplex ? dimension : 1));
    poincare[cell] = Math.sqrt(
      AT_AXIS.poincare * axisStretches[cell] || (widest || stretches[cell]) / (4 * eigenvalue),
    );
    if (space.stretches[cell] * (dimension === 3 ? Math.cbrt(volumes[cell] / volume) : 1) >= THIN) thin.push(cell);
  }
  const trace = Float64Array.from({ length: space.boundaryCount }, (_, face) => {
    const cell = leftCell[face];
    const [shape, local] = [shapes[shapeOf[cell]], mesh.topology.faceOfSide(mesh.faces.left[face])];
    if (weighted?.has(cell)) {
      const atAxis = AT_AXIS.trace[shape.isSimplex ? "triangle" : "square"] * axisStretches[cell];
      return (atAxis || (shape.isSimplex ? onSimplex(dimension) : ON_CUBE) * stretches[cell]) * space.faceAreas[face];
    }
    if (widths) return onBox(shape, local, widths.subarray(3 * cell, 3 * cell + 3)) * space.faceMeasures[face];
    const determinant = space.mapping.of(cell).determinant(shape.facePoint(local, shape.faceCell.centre));
    return (onSimplex(dimension) * space.diameters[cell] ** 2 * space.faceMeasures[face]) / determinant;
  });
  return {
    ...{ stretches, liftings, widths, thin, leastDensities, mostDensities, poincare, axisStretches, twist, trace },
    faceRanges: Array.from(trace, (_, face) =>
      weighted?.has(leftCell[face]) ? weighted.faceRange(face, leastWeights[leftCell[face]]) : EVEN,
    ),
    gapTwist: edges.size > 0 ? twist.map((own, cell) => edges.get(cell)?.twist ?? own) : twist,
    edges: edges.size > 0 ? edgesOf(space, edges) : undefined,
    partner: partnersOf(space),
    orientations: dimension === 3 ? scope.copyI32(mesh.faces.orientation) : undefined,
    errors: weighted?.errors(),
    jumpExcesses:
      weighted && scope.copyF64(Array.from({ length: space.faceCount }, (_, face) => weighted.jumpExcess(face))),
    normExcess: Math.sqrt(massExcess),
  };
});
