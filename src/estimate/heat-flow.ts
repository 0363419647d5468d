import type { Solve } from "../scheme/euler.js";

/** Heat per unit time that enters through each named part of the boundary, and under `all` through the whole of it. */
export type HeatFlow = Readonly<Record<string, number>>;

/**
 * Integrates the scheme's own flux: a∇U·n − σ(U − g) on Dirichlet faces, g on Neumann faces, k(g − U) on Robin faces.
 * Testing the scheme with 1 shows that this flux, unlike a∇U·n alone, balances the source and the change of ∫ cU.
 */
export function heatFlow({ scope, here, form, solution, boundaryValues: g }: Solve): HeatFlow {
  const { space, boundary, mesh } = here;
  const { facePoints, faceWeights } = space.tables;
  const { sigma } = form.penalty;
  const [u, conormal] = [scope.f64(g.length), scope.f64(g.length)];
  scope.kernels.faceFluxes(space.boundaryCount, space.record, form.record, solution, u, conormal, 0);
  const ofRootSide = new Map<number, number>();
  let all = 0;
  for (let face = 0; face < space.boundaryCount; face++) {
    const kind = boundary.kinds[face];
    let flow = 0;
    for (let q = 0, at = face * facePoints; q < facePoints; q++, at++) {
      const gap = g[at] - u[at];
      const flux =
        kind === "dirichlet" ? conormal[at] + sigma[face] * gap : kind === "robin" ? form.robin[at] * gap : g[at];
      flow += faceWeights[q] * flux;
    }
    flow *= space.normals[3 * face + 2];
    const side = mesh.faces.left[face];
    const rootSide = 4 * mesh.root[side >> 2] + (side & 3);
    ofRootSide.set(rootSide, (ofRootSide.get(rootSide) ?? 0) + flow);
    all += flow;
  }
  const { boundaries } = here.setting.problem.domain;
  const flows = Array.from(boundaries, ([name, sides]): [string, number] => [
    name,
    sides.reduce((sum, side) => sum + (ofRootSide.get(side) ?? 0), 0),
  ]);
  return Object.fromEntries(boundaries.has("all") ? flows : [...flows, ["all", all]]);
}
