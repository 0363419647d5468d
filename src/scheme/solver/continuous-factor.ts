import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import { AlgebraicMultigrid } from "../../linear/algebraic-multigrid.js";
import { SparseCholesky } from "../../linear/cholesky.js";
import { assemble } from "../../linear/sparse-matrix.js";
import { Element } from "../../space/element.js";
import type { Discretisation } from "../discretisation.js";
import type { Form } from "../form.js";
import { stretchOf } from "../penalty.js";
import type { ByClass, NodeSolver } from "./cell-matrices.js";

/** From about 20 times as long as wide, cells make a factor cheaper than the cycle, while that fits in memory. */
const FACTORED = { stretch: 4, unknowns: 1e6 };
/** In a solid it takes this share of such cells, since a mesher leaves a few anyway. */
const THIN_SHARE = 0.1;

export function needsFactor({ penalty, discretisation: { space } }: Form): boolean {
  if (penalty.stretch <= FACTORED.stretch || space.length > FACTORED.unknowns) return false;
  const thinCells = (): number => space.shapeOf.filter((_, cell) => stretchOf(space, cell) > FACTORED.stretch).length;
  return space.mesh.dimension === 2 || thinCells() > THIN_SHARE * space.cellCount;
}

/** How a cell's Lagrange nodes follow from its unknowns: the node, the place of an unknown in the cell's element, and a weight. */
type Term = readonly [node: number, slot: number, weight: number];

/** 1 for each Lagrange node that is an unknown. One node of each floating part is pinned at 0. */
export const freeNodesOf = memo(({ scope, space, conforming, floating }: Discretisation) => {
  const [{ stride }, free] = [space.tables, scope.copyF64(conforming.free)];
  for (let part = 0; floating && part < floating.areas.length; part++) {
    const first = stride * floating.partOf.indexOf(part);
    free[conforming.nodeOf.subarray(first, first + stride).find((node) => free[node] === 1) ?? 0] = 0;
  }
  return free;
});

/** Each cell as an element of the free nodes that it depends on. */
const patternOf = memo((discretisation: Discretisation) => {
  const { scope, space, conforming } = discretisation;
  const [{ stride, degree }, { dimension }, { nodeOf }] = [space.tables, space.mesh, conforming];
  const [free, rows] = [freeNodesOf(discretisation), conforming.hanging.rows()];
  const points = new Float64Array(dimension * conforming.count);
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
  return {
    cells,
    elements,
    width,
    cholesky: dimension === 2 && new SparseCholesky(scope, { elements, width, dimension, points }),
  };
});

/** Solves among the continuous functions, given each cell's block in its Lagrange basis. In a solid a factor never pays. */
export function continuousFactor(
  scope: Scope,
  discretisation: Discretisation,
  { classOf, values: blocks }: ByClass,
): NodeSolver {
  const { cells, elements, width, cholesky } = patternOf(discretisation);
  const { stride, size } = discretisation.space.tables;
  const matrices = new Float64Array(cells.length * width * width);
  for (const [cell, { terms }] of cells.entries()) {
    const [from, to] = [classOf[cell] * stride * size, cell * width * width];
    for (const column of terms) {
      for (const row of terms)
        matrices[to + column[1] * width + row[1]] += row[2] * column[2] * blocks[from + column[0] * stride + row[0]];
    }
  }
  if (cholesky) return { isExact: true, solveInPlace: cholesky.factor(scope, matrices) };
  const multigrid = new AlgebraicMultigrid(
    scope,
    assemble(discretisation.conforming.count, elements, width, matrices),
    1,
  );
  return { isExact: false, solveInPlace: (values) => multigrid.solve(values) };
}
