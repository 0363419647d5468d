import type { Scope } from "../base/heap.js";
import { rootSideOf } from "../mesh/leaves.js";
import type { Stage } from "../scheme/time-step.js";

/** Heat per unit time that enters through each named part of the boundary, and under `all` through the whole of it. */
export type HeatFlow = Readonly<Record<string, number>>;

/**
 * Integrates the scheme's own flux: a∇U·n − σ(U − g) on Dirichlet faces, g on Neumann faces, k(g − U) on Robin faces.
 * Testing the scheme with 1 shows that this flux, unlike a∇U·n alone, balances the source and the change of ∫ cU.
 */
export function heatFlow(scope: Scope, { form, solution, boundaryValues: g }: Stage): HeatFlow {
  const { discretisation } = form;
  const { space, boundary, mesh } = discretisation;
  const { facePoints } = space.tables;
  const { sigma } = form.penalty;
  const { jumps: u, fluxJumps: flux } = form.traces(scope, solution, undefined, space.boundaryCount);
  const ofRootSide = new Map<number, number>();
  let all = 0;
  for (let face = 0; face < space.boundaryCount; face++) {
    const kind = boundary.kinds[face];
    for (let at = face * facePoints; at < (face + 1) * facePoints; at++) {
      const gap = g[at] - u[at];
      flux[at] = kind === "dirichlet" ? flux[at] + sigma[face] * gap : kind === "robin" ? form.robin[at] * gap : g[at];
    }
    const [flow, rootSide] = [space.faceIntegral(face, flux), rootSideOf(mesh, mesh.faces.left[face])];
    ofRootSide.set(rootSide, (ofRootSide.get(rootSide) ?? 0) + flow);
    all += flow;
  }
  const { boundaries } = discretisation.context.problem.domain;
  const flows = Array.from(boundaries, ([name, sides]): [string, number] => [
    name,
    sides.reduce((sum, side) => sum + (ofRootSide.get(side) ?? 0), 0),
  ]);
  return Object.fromEntries(boundaries.has("all") ? flows : [...flows, ["all", all]]);
}

/** Of the flows at a step's stages. τ times this is the heat that has entered. */
export function meanHeatFlow(stages: readonly Stage[], flows: readonly HeatFlow[]): HeatFlow {
  const meanOf = (name: string): number => stages.reduce((sum, { weight }, i) => sum + weight * flows[i][name], 0);
  return Object.fromEntries(Object.keys(flows[0]).map((name) => [name, meanOf(name)]));
}
