/*
 * The network balances only the cells' means. What is left varies along a cell, and q would have to carry it from end to end,
 * which in a thin cube costs the square of its aspect ratio times what it costs to pass it on across the stack of layers. So
 * q takes streams on the long faces. Any streams give a bound; the least squares below only choose them well.
 */

import type { Scope } from "../../base/heap.js";
import type { Records } from "../../base/kernels.generated.js";
import { memo } from "../../base/memo.js";
import { SparseCholesky } from "../../linear/cholesky.js";
import { WHOLE } from "../../mesh/reference-cell.js";
import { CUBE } from "../../mesh/topology.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { Space } from "../../space/space.js";
import { geometryOf, THIN } from "../geometry.js";
import { FluxTables } from "./flux-tables.js";
import { Streams, streamCount } from "./streams.js";

/** A cell on a face that has streams along one of its axes. */
interface Contact {
  readonly cell: number;
  readonly streams: Streams;
  /** The number of the first. */
  readonly first: number;
  /** What the square of a flow costs along the face and across it, where a is 1; and the middle of the face. */
  readonly along: number;
  readonly across: number;
  readonly middle: readonly number[];
}

/** So that rounding cannot spoil the factor. */
const LEAST_ACROSS = 1e-12;

export class StackCorrection {
  /** Undefined on a mesh with no thin cube. */
  static readonly of = memo((discretisation: Discretisation): StackCorrection | undefined => {
    const contacts = contactsOf(discretisation);
    return contacts.length > 0 ? new StackCorrection(discretisation, contacts) : undefined;
  });

  /** For each contact, the cost of flows along it, and where they are measured. */
  private readonly costs: Float64Array;
  private readonly startOf: Int32Array;
  private readonly measured: number;
  private readonly solve: (x: Float64Array) => void;
  private readonly unknowns: number;

  private constructor(
    private readonly discretisation: Discretisation,
    private readonly contacts: readonly Contact[],
  ) {
    const { scope, space, mesh } = discretisation;
    const [{ dimension }, { lambdaMin }] = [mesh, discretisation.diffusionAt(scope, 0)];
    const count = streamCount(space.tables.degree, dimension);
    this.unknowns = contacts[contacts.length - 1].first + count;
    this.costs = new Float64Array(contacts.length);
    this.startOf = scope.i32(space.cellCount).fill(-1);
    // One element for each axis of a cube, with the streams of its faces along that. Nothing is measured in a triangle.
    const elementOf = new Map<number, number[]>();
    let measured = 0;
    for (const [i, { cell, streams }] of contacts.entries()) {
      const isCube = space.shapeOf[cell] === CUBE;
      const key = isCube ? dimension * cell + streams.axis : -1 - i;
      if (!elementOf.get(key)?.push(i)) elementOf.set(key, [i]);
      if (isCube && this.startOf[cell] < 0) this.startOf[cell] = dimension * space.tables.points * measured++;
    }
    this.measured = measured;
    const groups = [...elementOf.values()];
    const width = count * groups.reduce((most, { length }) => Math.max(most, length), 0);
    const elements = new Int32Array(width * groups.length).fill(-1);
    const [matrices, points] = [new Float64Array(width * elements.length), new Float64Array(dimension * this.unknowns)];
    for (const [element, members] of groups.entries()) {
      const { cell, along } = contacts[members[0]];
      const isCube = space.shapeOf[cell] === CUBE;
      for (const [slot, member] of members.entries()) {
        const [{ streams, first, across, middle }, top] = [contacts[member], element * width + slot * count];
        this.costs[member] = along / lambdaMin[cell];
        // In a triangle a flow costs about the same whichever way it goes.
        const own =
          (Math.max(across, isCube ? LEAST_ACROSS * along : along) * streams.share ** 2) / (2 * lambdaMin[cell]);
        for (const [column, other] of members.entries()) {
          const products = streams.products(contacts[other].streams);
          for (let i = 0; i < count; i++)
            for (let j = 0; j < count; j++)
              matrices[(top + i) * width + column * count + j] = this.costs[member] * products[i * count + j];
        }
        for (let i = 0; i < count; i++) {
          elements[top + i] = first + i;
          points.set(middle, dimension * (first + i));
          matrices[(top + i) * width + slot * count + i] += own;
        }
      }
    }
    this.solve = new SparseCholesky(scope, { elements, width, dimension, points }).factor(scope, matrices);
  }

  /** Changes the cells' `outflows`. `measure` writes the modes of q + a∇U. */
  apply(scope: Scope, outflows: Float64Array, measure: (modes: Records["GapModes"]) => void): void {
    const { contacts, costs, startOf } = this;
    const { space, context, mesh } = this.discretisation;
    const [{ points }, stride] = [space.tables, FluxTables.of(context, space.tables).outflows];
    const [modes, amounts] = [scope.f64(mesh.dimension * points * this.measured), scope.zeros(this.unknowns)];
    measure({ startOf, modes });
    for (let i = 0; i < contacts.length; i++) {
      const { cell, streams: own, first } = contacts[i];
      const { streams, places, values } = own.flows;
      const start = startOf[cell] + own.axis * points;
      for (let k = 0; k < values.length; k++)
        amounts[first + streams[k]] -= costs[i] * values[k] * modes[start + places[k]];
    }
    this.solve(amounts);
    for (const { cell, streams: own, first } of contacts) {
      const { streams, places, values } = own.outflows;
      for (let k = 0; k < values.length; k++)
        outflows[cell * stride + places[k]] += values[k] * amounts[first + streams[k]];
    }
  }
}

/** Of one side of a cell: its middle, the cost along each of its axes, and that across it. */
function costsAt(
  { mapping, mesh, volumes }: Space,
  side: number,
): Pick<Contact, "middle" | "across"> & { along: number[] } {
  const [cell, face] = [mesh.topology.cellOfSide(side), mesh.topology.faceOfSide(side)];
  const [shape, map] = [mesh.referenceCell(cell), mapping.of(cell)];
  const middle = shape.facePoint(face, shape.faceCell.centre);
  const squares = shape.faceMaps[face].columns.map((column) =>
    middle.reduce(
      (sum, _, axis) =>
        sum + column.reduce((own, step, k) => own + (step && step * map.derivative(axis, k, middle)), 0) ** 2,
      0,
    ),
  );
  return {
    middle: map.point(middle),
    along: squares.map((square) => square / volumes[cell]),
    across: squares.reduce((cost, square) => cost / square, volumes[cell]),
  };
}

/** Of the long faces of thin cubes. On the boundary only a Dirichlet face is free, and of a hanging face's parts only cubes meet in whole faces. */
function contactsOf({ space, boundary, mesh }: Discretisation): Contact[] {
  const [{ left, right, part, orientation }, { topology, dimension }] = [mesh.faces, mesh];
  const { partner } = geometryOf(space);
  const isCube = (side: number): boolean => space.shapeOf[topology.cellOfSide(side)] === CUBE;
  const mayBeThin = new Set<number>();
  for (let cell = 0; cell < space.cellCount; cell++)
    if (space.shapeOf[cell] === CUBE && space.diameters[cell] ** 2 > THIN * space.volumes[cell] ** (2 / dimension))
      mayBeThin.add(cell);
  const contacts: Contact[] = [];
  for (let face = 0, first = 0; mayBeThin.size > 0 && face < space.faceCount; face++) {
    const isInner = face >= space.boundaryCount;
    if (isInner ? part[face] > 1 || (part[face] === 1 && !isCube(left[face])) : boundary.kinds[face] !== "dirichlet")
      continue;
    const parts = isInner ? [face] : [];
    while (part[face] !== WHOLE && parts.length < topology.subfaces) parts.push(partner[parts[parts.length - 1]]);
    const sides = [isInner ? right[face] : left[face], ...parts.map((own) => left[own])];
    if (!sides.some((side) => mayBeThin.has(topology.cellOfSide(side)))) continue;
    const costs = sides.map((side) => costsAt(space, side));
    for (let axis = 0; axis < dimension - 1; axis++) {
      const found = sides.map((side, k) => {
        const cell = topology.cellOfSide(side);
        const place = k
          ? { orientation: orientation[parts[k - 1]], part: part[parts[k - 1]] }
          : { orientation: 0, part: WHOLE };
        const view = { cell: mesh.referenceCell(cell), face: topology.faceOfSide(side), ...place, sign: k ? -1 : 1 };
        const streams = Streams.of(space.tables, view, axis);
        return { ...costs[k], along: costs[k].along[streams.faceAxis], cell, streams, first };
      });
      if (!found.some(({ along, across }, k) => isCube(sides[k]) && along > THIN ** 2 * across)) continue;
      contacts.push(...found);
      first += streamCount(space.tables.degree, dimension);
    }
  }
  return contacts;
}
