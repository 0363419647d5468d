import type { Scope } from "../base/heap.js";
import type { BlockPattern } from "../linear/block-matrix.js";
import { classify, type Kinds } from "../linear/classify.js";
import { SECOND_HALF } from "../mesh/faces.js";
import type { Discretisation } from "./discretisation.js";

/** The terms of a cell's diagonal block: its own integral, two faces per edge, and its level, which sets the mass. */
export const TERMS = 10;
/** The terms that a continuous function feels: the cell's own integral and its Robin faces. */
export const CONTINUOUS_TERMS = 5;
const BOUNDARY_CODES = { dirichlet: -1, neumann: -2 };

/**
 * Which blocks of the operator are equal. On the fast path a few kinds serve all cells and faces. The general path
 * is the same code with every cell a kind of its own.
 *
 * Terms index one list of blocks: those of the cell kinds, then for each face kind those of its two sides.
 */
export class BlockLayout {
  readonly cells: Kinds;
  readonly faces: Kinds;
  /** Cells with the same diagonal block, mass included. */
  readonly diagonals: Kinds;
  /** For each kind of diagonal. */
  readonly terms: Int32Array;
  readonly continuousTerms: Int32Array;
  readonly diagonal: BlockPattern;
  /** Between neighbours: block 2 · face kind + the side of the row. */
  readonly across: BlockPattern;

  constructor(scope: Scope, here: Discretisation) {
    const { space, boundary } = here;
    const { stride, size } = space.tables;
    const work = scope.heap.scope();
    this.cells = classify(scope, cellKeys(work, here), 1);
    this.faces = classify(scope, faceKeys(work, here, this.cells.kindOf), 3);
    const terms = this.listTerms(work, here);
    this.diagonals = classify(scope, terms, TERMS);
    const { count, examples, kindOf } = this.diagonals;
    this.terms = scope.i32(TERMS * count);
    this.continuousTerms = scope.i32(CONTINUOUS_TERMS * count).fill(-1);
    for (let kind = 0; kind < count; kind++) {
      for (let k = 0; k < TERMS; k++) this.terms[TERMS * kind + k] = terms[TERMS * examples[kind] + k];
      this.continuousTerms[CONTINUOUS_TERMS * kind] = this.terms[TERMS * kind];
    }
    boundary.kinds.forEach((condition, face) => {
      const side = space.mesh.faces.left[face];
      if (condition !== "robin") return;
      this.continuousTerms[CONTINUOUS_TERMS * kindOf[side >> 2] + 1 + (side & 3)] =
        this.cells.count + 2 * this.faces.kindOf[face];
    });
    work.release();
    this.diagonal = { rows: space.cellCount, height: stride, width: size, xStride: stride, blockOf: kindOf };
    this.across = { ...this.diagonal, ...this.listNeighbours(scope, here) };
  }

  private listTerms(scope: Scope, { space: { mesh } }: Discretisation): Int32Array {
    const { left, right, part, count, boundaryCount } = mesh.faces;
    const terms = scope.i32(TERMS * mesh.cellCount).fill(-1);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      terms[TERMS * cell] = this.cells.kindOf[cell];
      terms[TERMS * cell + 9] = -1 - mesh.level[cell];
    }
    for (let face = 0; face < count; face++) {
      const block = this.cells.count + 2 * this.faces.kindOf[face];
      terms[TERMS * (left[face] >> 2) + 1 + 2 * (left[face] & 3)] = block;
      if (face < boundaryCount) continue;
      terms[TERMS * (right[face] >> 2) + 2 * (right[face] & 3) + (part[face] === SECOND_HALF ? 2 : 1)] = block + 1;
    }
    return terms;
  }

  private listNeighbours(
    scope: Scope,
    { space }: Discretisation,
  ): Pick<BlockPattern, "rowStart" | "columnOf" | "blockOf"> {
    const { faces, faceCount, boundaryCount, cellCount } = space;
    const { start, list } = space.cellFaces;
    const { kindOf } = this.faces;
    const rowStart = scope.i32(cellCount + 1);
    const columnOf = scope.i32(2 * (faceCount - boundaryCount));
    const blockOf = scope.i32(columnOf.length);
    rowStart[0] = 0;
    for (let cell = 0, entry = 0; cell < cellCount; rowStart[++cell] = entry) {
      for (let k = start[cell]; k < start[cell + 1]; k++) {
        const face = list[k];
        if (face < boundaryCount) continue;
        const side = faces[4 * face] === cell ? 0 : 1;
        columnOf[entry] = faces[4 * face + 1 - side];
        blockOf[entry++] = 2 * kindOf[face] + side;
      }
    }
    return { rowStart, columnOf, blockOf };
  }
}

function cellKeys(scope: Scope, { space: { mesh }, setting: { rootKinds } }: Discretisation): Int32Array {
  const keys = scope.i32(mesh.cellCount);
  for (let cell = 0; cell < keys.length; cell++) {
    const kind = rootKinds[mesh.root[cell]];
    keys[cell] = kind < 0 ? -1 - cell : kind;
  }
  return keys;
}

function faceKeys(scope: Scope, { space, boundary }: Discretisation, cellKind: Int32Array): Int32Array {
  const { left, right, part, count, boundaryCount } = space.mesh.faces;
  const keys = scope.i32(3 * count);
  for (let face = 0; face < count; face++) {
    keys[3 * face] = 4 * cellKind[left[face] >> 2] + (left[face] & 3);
    keys[3 * face + 2] = part[face];
    if (face >= boundaryCount) {
      keys[3 * face + 1] = 4 * cellKind[right[face] >> 2] + (right[face] & 3);
      continue;
    }
    // A Robin term changes with scale, so no two such faces share.
    const condition = boundary.kinds[face];
    keys[3 * face + 1] = condition === "robin" ? -3 - face : BOUNDARY_CODES[condition];
  }
  return keys;
}
