import { memo } from "../../base/memo.js";
import type { Constraints } from "../../linear/constraints.js";
import { CUBE, SIMPLEX } from "../../mesh/topology.js";
import { decoupledHanging, decoupledTables, middleEigenvalue } from "../../space/decoupled-basis.js";
import { Element, shapesOf } from "../../space/element.js";
import type { NodalTables } from "../../space/tables.js";
import type { Discretisation } from "../discretisation.js";
import type { Form } from "../form.js";
import type { RunContext } from "../run-context.js";

/** Below this degree, Lagrange's basis smooths as well. */
const LEAST_DECOUPLED_DEGREE = 3;

/** The decoupled basis takes a mesh of cubes. It is made for diffusion, so it loses where the mass outweighs that on every cell. */
export function paysToDecouple({ discretisation, diffusion, reaction }: Form, shift: number): boolean {
  const { space, mesh, capacity } = discretisation;
  const { degree } = space.tables;
  if (degree < LEAST_DECOUPLED_DEGREE || shapesOf(mesh.roots).includes(SIMPLEX)) return false;
  return space.shapeOf.some((_, cell) => {
    const mass = (shift * capacity[cell] + (reaction?.least[cell] ?? 0)) * space.measures[cell] ** (2 / mesh.dimension);
    return mass < middleEigenvalue(degree) * diffusion.lambdaMax[cell];
  });
}

const decoupledTablesOf = memo(({ scope, tables, problem }: RunContext) =>
  decoupledTables(scope, tables, Element.of(problem.domain.roots.topology.shapes[CUBE], tables.degree)),
);

const decoupledConstraintsOf = memo(({ conforming, space }: Discretisation) =>
  conforming.constraintsWith(decoupledHanging(Element.of(space.mesh.roots.faceCell, space.tables.degree))),
);

export const nodalTablesOf = ({ context }: Discretisation, isDecoupled: boolean): NodalTables =>
  isDecoupled ? decoupledTablesOf(context) : context.tables;

export const constraintsOf = (discretisation: Discretisation, isDecoupled: boolean): Constraints =>
  isDecoupled ? decoupledConstraintsOf(discretisation) : discretisation.conforming.hanging;
