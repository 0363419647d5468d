import type { CellPoint, Forest } from "../mesh/forest.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import type { Field } from "../space/field.js";

interface Station extends CellPoint {
  /** Each basis function at the point. */
  readonly basis: readonly number[];
}

/** Reads the fields of one run at fixed points. It gives what `Field.at` gives, and works only where the cells have changed. */
export class PointReader {
  private mesh: Forest | undefined;
  private stations: readonly (Station | undefined)[] = [];

  constructor(private readonly points: readonly Coordinates[]) {}

  /** NaN at a point outside the domain. */
  read(field: Field): number[] {
    const { mesh, coefficients, stride } = field;
    if (mesh !== this.mesh) this.stations = this.points.map((point, i) => stationAt(field, point, this.stations[i]));
    this.mesh = mesh;
    return this.stations.map((station) =>
      station ? station.basis.reduce((sum, v, i) => sum + v * coefficients[station.cell * stride + i], 0) : Number.NaN,
    );
  }
}

function stationAt(field: Field, place: Coordinates, before: Station | undefined): Station | undefined {
  const found = field.mesh.find(place);
  if (!found) return undefined;
  const isKnown = before?.point.every((own, axis) => own === found.point[axis]);
  return { ...found, basis: before && isKnown ? before.basis : field.element(found.cell).values(found.point) };
}
