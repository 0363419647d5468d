import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import { SparseCholesky } from "../../linear/cholesky.js";
import { multiply } from "../../linear/vectors.js";
import { Element } from "../../space/element.js";
import type { Discretisation } from "../discretisation.js";
import { BlockLayout } from "./layout.js";

/** How a cell's Lagrange nodes follow from its unknowns: the node, the place of an unknown in the cell's element, and a weight. */
type Term = readonly [node: number, slot: number, weight: number];

/** Each cell as an element of the free nodes that it depends on. One node of each floating part is pinned at 0. */
const patternOf = memo(({ scope, space, conforming, floating }: Discretisation) => {
  const { nodeOf, hanging } = conforming;
  const [{ stride, degree }, { dimension }] = [space.tables, space.mesh];
  const [free, rows, points] = [
    scope.copyF64(conforming.free),
    hanging.rows(),
    new Float64Array(dimension * conforming.count),
  ];
  for (let part = 0; floating && part < floating.areas.length; part++) {
    const first = stride * floating.partOf.indexOf(part);
    free[nodeOf.subarray(first, first + stride).find((node) => free[node] === 1) ?? 0] = 0;
  }
  const cells = Array.from({ length: space.cellCount }, (_, cell) => {
    const [unknowns, terms, map] = [[] as number[], [] as Term[], space.mapping.of(cell)];
    for (const [k, place] of Element.of(space.mesh.referenceCell(cell), degree).nodes.entries()) {
      const node = nodeOf[cell * stride + k];
      points.set(map.point(place), dimension * node);
      for (const [master, weight] of rows.get(node) ?? [[node, 1]]) {
        if (!free[master] || weight === 0) continue;
        const slot = unknowns.indexOf(master);
        terms.push([k, slot < 0 ? unknowns.push(master) - 1 : slot, weight]);
      }
    }
    return { unknowns, terms };
  });
  const width = cells.reduce((most, { unknowns }) => Math.max(most, unknowns.length), 1);
  const elements = new Int32Array(width * cells.length).fill(-1);
  for (const [cell, { unknowns }] of cells.entries()) elements.set(unknowns, cell * width);
  return { cells, width, free, cholesky: new SparseCholesky(scope, { elements, width, dimension, points }) };
});

/** Solves exactly among the continuous functions. On thin cells a smoother reaches no error that varies along them. */
export class ContinuousFactor {
  private readonly solveNodes: (x: Float64Array) => void;

  /** `blocks` holds, for each class of diagonal, a matrix in the Lagrange basis. */
  constructor(
    scope: Scope,
    private readonly discretisation: Discretisation,
    blocks: Float64Array,
  ) {
    const { cells, width, cholesky } = patternOf(discretisation);
    const { stride, size } = discretisation.space.tables;
    const { classOf } = BlockLayout.of(discretisation).diagonals;
    const matrices = new Float64Array(cells.length * width * width);
    for (const [cell, { terms }] of cells.entries()) {
      const [from, to] = [classOf[cell] * stride * size, cell * width * width];
      for (const column of terms) {
        for (const row of terms)
          matrices[to + column[1] * width + row[1]] += row[2] * column[2] * blocks[from + column[0] * stride + row[0]];
      }
    }
    this.solveNodes = cholesky.factor(scope, matrices);
  }

  /** From a load at each cell's nodes to the solution there. */
  solve(scope: Scope, out: Float64Array, load: Float64Array): Float64Array {
    const { conforming } = this.discretisation;
    const values = scope.f64(conforming.count);
    conforming.collect(values, load);
    this.solveNodes(multiply(scope, values, values, patternOf(this.discretisation).free));
    return conforming.distribute(values, out);
  }
}
