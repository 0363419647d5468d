// ‖∇W‖ on straight tetrahedra, where a bound by the greatest rise alone would be twice too large. See docs/dirichlet-lifting.md.

import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import type { CellMap } from "../../mesh/cell-map.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { RunContext } from "../../scheme/run-context.js";
import { blockOf } from "../../space/element.js";
import type { DirichletData } from "./dirichlet.js";
import { extended } from "./extension.js";
import type { FaceSamples } from "./face-samples.js";

// biome-ignore format: tables read best in rows
const [SLOPES, PAIRS] = [
  [[-1, -1, -1], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
  [[0, 1], [0, 2], [1, 2], [0, 3], [1, 3], [2, 3]],
];
const ORIGIN = [0, 0, 0];

/** The steepest gradient of a linear function that rises by at most 1, which has the values 0 and 1 at the corners. */
export function steepestOn(map: CellMap): number {
  const rises = [1, 2, 3, 4, 5, 6, 7].map((ones) => ORIGIN.map((_, axis) => (ones >> axis) & 1));
  return Math.max(...rises.map((own) => Math.hypot(...map.gradient(ORIGIN, own))));
}

/** ∇(L r) is Λᵏ⁻¹ times the gradient of a linear function. For each of the `PAIRS`, with the apex last, the rows of its rise. */
function riseBlocks(scope: Scope, { rule, points }: FaceSamples, k: number): Float64Array[] {
  const atCorners = rule.map(({ point: [xi, eta], value, slopes: [first, second] }) => {
    const origin = value.map((own, j) => k * own - xi * first[j] - eta * second[j]);
    return [origin, origin.map((own, j) => own + first[j]), origin.map((own, j) => own + second[j])];
  });
  return PAIRS.map(([a, b]) =>
    scope.copyF64(blockOf(rule.length, points.length, (q, j) => atCorners[q][a][j] - (atCorners[q][b]?.[j] ?? 0))),
  );
}

const knownBlocks = memo((_: RunContext): Float64Array[] => []);

/** The energy of the extension from each Dirichlet face of a straight tetrahedron. */
export class FaceEnergies {
  /** For each face and pair of corners, the weight of the squared rise; all 0 on a curved cell. */
  private readonly weights: Float64Array;
  private readonly blocks: Float64Array[];

  constructor(
    { context, space, mesh }: Discretisation,
    private readonly data: DirichletData,
    k: number,
  ) {
    this.blocks = knownBlocks(context);
    if (this.blocks.length === 0) this.blocks.push(...riseBlocks(context.scope, data.samples, k));
    const mean = extended({ value: 0, slope: 1 }, true, k, 2, 3).slope ** 2;
    this.weights = new Float64Array(PAIRS.length * data.faces.length);
    for (const [i, face] of data.faces.entries()) {
      const [cell, apex] = [space.leftCell[face], mesh.topology.faceOfSide(mesh.faces.left[face])];
      const map = space.mapping.of(cell);
      if (!map.isAffine) continue;
      const gradients = [...mesh.referenceCell(cell).faces[apex], apex].map((own) => map.gradient(ORIGIN, SLOPES[own]));
      for (const [pair, [a, b]] of PAIRS.entries())
        this.weights[PAIRS.length * i + pair] =
          -mean * space.volumes[cell] * gradients[a].reduce((sum, own, axis) => sum + own * gradients[b][axis], 0);
    }
  }

  has(face: number): boolean {
    return this.weights.subarray(PAIRS.length * face, PAIRS.length * (face + 1)).some(Boolean);
  }

  /** Adds a share of ‖∇(L r)‖² for each face, where r has these samples. */
  add(scope: Scope, share: number, samples: Float64Array, energies: Float64Array): void {
    const [{ width }, count] = [this.data, this.data.faces.length];
    const out = scope.f64(count);
    for (const [pair, block] of this.blocks.entries()) {
      scope.kernels.sampleNorms({ count, width, block, rows: block.length / width, samples, out });
      for (let i = 0; i < count; i++) energies[i] += share * this.weights[PAIRS.length * i + pair] * out[i] ** 2;
    }
  }
}
