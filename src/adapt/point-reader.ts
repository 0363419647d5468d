import type { Location, Mesh } from "../mesh/mesh.js";
import { planeMesh } from "../mesh/mesh.js";
import type { Point } from "../space/basis.js";
import type { Field } from "../space/field.js";

interface Station extends Location {
  /** Each basis function at the point. */
  readonly basis: readonly number[];
}

/** Reads the fields of one run at fixed points. It gives what `Field.at` gives, and works only where the cells have changed. */
export class PointReader {
  private mesh: Mesh | undefined;
  private stations: readonly (Station | undefined)[] = [];

  constructor(private readonly points: readonly Point[]) {}

  /** NaN at a point outside the domain. */
  read(field: Field): number[] {
    const { mesh, coefficients, stride } = field;
    if (mesh !== this.mesh) this.stations = this.points.map((point, i) => stationAt(field, point, this.stations[i]));
    this.mesh = planeMesh(mesh);
    return this.stations.map((station) =>
      station ? station.basis.reduce((sum, v, i) => sum + v * coefficients[station.cell * stride + i], 0) : Number.NaN,
    );
  }
}

function stationAt(field: Field, [x, y]: Point, before: Station | undefined): Station | undefined {
  const found = planeMesh(field.mesh).locate(x, y);
  if (!found) return undefined;
  const { cell, xi, eta } = found;
  const basis = before?.xi === xi && before.eta === eta ? before.basis : field.element(cell).values([xi, eta]);
  return { cell, xi, eta, basis };
}
