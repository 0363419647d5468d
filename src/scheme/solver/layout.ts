import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import type { BlockPattern } from "../../linear/block-matrix.js";
import type { Classes } from "../../linear/classify.js";
import { classify } from "../../linear/classify.js";
import { WHOLE } from "../../mesh/reference-cell.js";
import type { Topology } from "../../mesh/topology.js";
import type { Discretisation } from "../discretisation.js";
import { rootClassesOf } from "./root-classes.js";
import { turnsOf } from "./turns.js";

/** The terms of a cell's diagonal block: its own integral, the faces on each of its sides, and its level, which sets the mass. */
const termCount = ({ sidesPerCell, subfaces }: Topology): number => 2 + sidesPerCell * subfaces;
/** Which term of its cell a face is, that covers this part of a side. */
const termOf = (topology: Topology, side: number, part: number): number =>
  termCount(topology) * topology.cellOfSide(side) + topology.subfaces * topology.faceOfSide(side) + Math.max(part, 1);
const BOUNDARY_CODES = { dirichlet: -1, neumann: -2 };

/**
 * Which blocks of the operator are equal. On the fast path a few classes serve all cells and faces. The general path
 * is the same code with every cell a class of its own.
 *
 * Terms index one list of blocks: those of the cell classes, then for each face class those of its two sides.
 */
export class BlockLayout {
  static readonly of = memo((discretisation: Discretisation) => new BlockLayout(discretisation.scope, discretisation));
  readonly cells: Classes;
  readonly faces: Classes;
  /** Cells with the same diagonal block, mass included. */
  readonly diagonals: Classes;
  /** For each class of diagonal. */
  readonly terms: Int32Array;
  readonly continuousTerms: Int32Array;
  readonly diagonal: BlockPattern;
  /** Between neighbours: block 2 · face class + the side of the row. */
  readonly across: BlockPattern;

  private constructor(scope: Scope, discretisation: Discretisation) {
    const { space, boundary } = discretisation;
    const { stride, size } = space.tables;
    const { topology } = space.mesh;
    // A continuous function feels only the cell's own integral and its Robin faces.
    const [width, continuousWidth] = [termCount(topology), 1 + topology.sidesPerCell];
    const work = scope.heap.scope();
    this.cells = classify(scope, cellKeys(work, discretisation), 2);
    this.faces = classify(scope, faceKeys(work, discretisation, this.cells.classOf), 3);
    const terms = this.listTerms(work, discretisation);
    this.diagonals = classify(scope, terms, width);
    const { count, representatives, classOf } = this.diagonals;
    this.terms = scope.i32(width * count);
    this.continuousTerms = scope.i32(continuousWidth * count).fill(-1);
    for (let own = 0; own < count; own++) {
      for (let k = 0; k < width; k++) this.terms[width * own + k] = terms[width * representatives[own] + k];
      this.continuousTerms[continuousWidth * own] = this.terms[width * own];
    }
    boundary.kinds.forEach((condition, face) => {
      const side = space.mesh.faces.left[face];
      if (condition !== "robin") return;
      this.continuousTerms[continuousWidth * classOf[topology.cellOfSide(side)] + 1 + topology.faceOfSide(side)] =
        this.cells.count + 2 * this.faces.classOf[face];
    });
    work.release();
    this.diagonal = { rows: space.cellCount, height: stride, width: size, xStride: stride, blockOf: classOf };
    this.across = { ...this.diagonal, ...this.listNeighbours(scope, discretisation) };
  }

  private listTerms(scope: Scope, { space: { mesh } }: Discretisation): Int32Array {
    const { left, right, part, count, boundaryCount } = mesh.faces;
    const [{ topology }, width] = [mesh, termCount(mesh.topology)];
    const terms = scope.i32(width * mesh.cellCount).fill(-1);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      terms[width * cell] = this.cells.classOf[cell];
      terms[width * (cell + 1) - 1] = -1 - mesh.level[cell];
    }
    for (let face = 0; face < count; face++) {
      const block = this.cells.count + 2 * this.faces.classOf[face];
      terms[termOf(topology, left[face], WHOLE)] = block;
      if (face >= boundaryCount) terms[termOf(topology, right[face], part[face])] = block + 1;
    }
    return terms;
  }

  private listNeighbours(
    scope: Scope,
    { space }: Discretisation,
  ): Pick<BlockPattern, "rowStart" | "columnOf" | "blockOf"> {
    const { leftCell, rightCell, faceCount, boundaryCount, cellCount } = space;
    const { start, list } = space.cellFaces;
    const { classOf } = this.faces;
    const rowStart = scope.i32(cellCount + 1);
    const columnOf = scope.i32(2 * (faceCount - boundaryCount));
    const blockOf = scope.i32(columnOf.length);
    rowStart[0] = 0;
    for (let cell = 0, entry = 0; cell < cellCount; rowStart[++cell] = entry) {
      for (let k = start[cell]; k < start[cell + 1]; k++) {
        const face = list[k];
        if (face < boundaryCount) continue;
        const side = leftCell[face] === cell ? 0 : 1;
        columnOf[entry] = side ? leftCell[face] : rightCell[face];
        blockOf[entry++] = 2 * classOf[face] + side;
      }
    }
    return { rowStart, columnOf, blockOf };
  }
}

function cellKeys(scope: Scope, { space: { mesh }, context }: Discretisation): Int32Array {
  const rootClasses = rootClassesOf(context);
  const keys = scope.i32(2 * mesh.cellCount);
  // In the plane diffusion does not change with scale, and all descendants of a root have its blocks.
  const turns = mesh.dimension === 3 ? turnsOf(mesh) : undefined;
  const scales = context.reacts || mesh.dimension === 3;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const own = rootClasses[mesh.root[cell]];
    keys[2 * cell] = own < 0 ? -1 - cell : own;
    keys[2 * cell + 1] = (turns?.[cell] ?? 0) * (mesh.maxLevel + 1) + (scales ? mesh.level[cell] : 0);
  }
  return keys;
}

function faceKeys(scope: Scope, { space, boundary }: Discretisation, cellClass: Int32Array): Int32Array {
  const { left, right, orientation, part, count, boundaryCount } = space.mesh.faces;
  const [{ topology }, keys] = [space.mesh, scope.i32(3 * count)];
  for (let face = 0; face < count; face++) {
    keys[3 * face] = topology.sideOf(cellClass[topology.cellOfSide(left[face])], topology.faceOfSide(left[face]));
    keys[3 * face + 2] = (1 + topology.subfaces) * orientation[face] + part[face];
    if (face >= boundaryCount) {
      keys[3 * face + 1] = topology.sideOf(
        cellClass[topology.cellOfSide(right[face])],
        topology.faceOfSide(right[face]),
      );
      continue;
    }
    // A Robin term changes with scale, so no two such faces share.
    const condition = boundary.kinds[face];
    keys[3 * face + 1] = condition === "robin" ? -3 - face : BOUNDARY_CODES[condition];
  }
  return keys;
}
