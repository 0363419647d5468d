import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import { SparseCholesky } from "../../linear/cholesky.js";
import { WHOLE } from "../../mesh/reference-cell.js";
import { QUAD, SEGMENT_CELL, SHAPES } from "../../mesh/shapes.js";
import { cellOfSide, faceOfSide, sideOf } from "../../mesh/sides.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { legendre } from "../../space/line.js";
import { gauss } from "../../space/quadrature.js";
import type { Space } from "../../space/space.js";
import type { Tables } from "../../space/tables.js";
import { geometryOf, THIN } from "../geometry.js";

/*
 * The network balances only the cells' means. What is left varies along a cell, and q would have to carry it from end to end,
 * which in a thin quad costs the square of its aspect ratio times what it costs to pass it on across the stack of layers. So
 * q takes the curl of a stream function Ψ that lives on the long edges and vanishes at their ends. That changes no divergence
 * and keeps the normal component continuous, whatever Ψ is; the least squares below only choose it well.
 */

/** A cell's face on an edge, and which of the `PLACEMENTS` it has. */
interface Contact {
  readonly side: number;
  readonly edge: number;
  readonly placement: number;
}

/** A face's parameter s is a + b · s on its edge: as the owner, against it, and against its first and second half. */
const PLACEMENTS = [
  [0, 1],
  [1, -1],
  [0.5, -0.5],
  [1, -0.5],
];

/** For each placement and each of the p functions Ψ: the flow along the axis at its Gauss points, and the outflows of the face and of those before and after. */
const effectsOf = memo(({ degree }: Tables) => {
  const { points, weights } = gauss(degree + 2);
  const mode = (k: number, s: number): number => legendre(k + 1, s)[k][0];
  const stream = (k: number, s: number): number =>
    points.reduce((sum, x, q) => sum + s * weights[q] * mode(k, s * x), 0);
  return PLACEMENTS.map(([origin, slope]) =>
    Array.from({ length: degree }, (_, i) => {
      const k = i + 1;
      const whole = Math.abs(slope) === 1;
      const own = Array.from({ length: degree + 1 }, (_, j) =>
        points.reduce((sum, s, q) => sum + weights[q] * mode(j, s) * slope * mode(k, origin + slope * s), 0),
      );
      const [before, after] = whole ? [0, 0] : [stream(k, origin), -stream(k, origin + slope)];
      own[0] = -before - after;
      return { along: points.map((s) => -stream(k, origin + slope * s)), own, before, after };
    }),
  );
});

export class StackCorrection {
  /** Undefined on a mesh with no thin quad, and in a solid. */
  static readonly of = memo((discretisation: Discretisation): StackCorrection | undefined => {
    const contacts = discretisation.mesh.roots.dimension === 2 ? contactsOf(discretisation) : [];
    return contacts.length > 0 ? new StackCorrection(discretisation, contacts) : undefined;
  });

  /** For each contact, from the cell's flows along its axis to the pull on each Ψ of its edge. */
  private readonly pulls: Float64Array;
  private readonly solve: (x: Float64Array) => void;
  private readonly unknowns: number;

  private constructor(
    private readonly discretisation: Discretisation,
    private readonly contacts: readonly Contact[],
  ) {
    const { scope, space } = discretisation;
    const { degree } = space.tables;
    const [{ weights }, effects, { lambdaMin }] = [
      gauss(degree + 2),
      effectsOf(space.tables),
      discretisation.diffusionAt(scope, 0),
    ];
    this.unknowns = degree * (contacts[contacts.length - 1].edge + 1);
    this.pulls = new Float64Array(contacts.length * degree * weights.length);
    // One element for each axis of a cell, with the Ψ of its two faces along that.
    const elementOf = new Map<number, number[]>();
    for (const [i, { side }] of contacts.entries()) {
      const axis = sideOf(cellOfSide(side), faceOfSide(side) % 2);
      if (!elementOf.get(axis)?.push(i)) elementOf.set(axis, [i]);
    }
    const width = 2 * degree;
    const [elements, matrices] = [
      new Int32Array(width * elementOf.size).fill(-1),
      new Float64Array(width * width * elementOf.size),
    ];
    const points = new Float64Array(2 * this.unknowns);
    for (const [element, members] of [...elementOf.values()].entries()) {
      const flows = members.flatMap((i) => {
        const { side, edge, placement } = contacts[i];
        const [cell, face] = [cellOfSide(side), faceOfSide(side)];
        const [aspect, middle] = [
          aspectOf(space, contacts[members[0]].side),
          space.mapping.of(cell).point(SHAPES[space.shapeOf[cell]].facePoint(face, SEGMENT_CELL.centre)),
        ];
        // In a triangle a flow costs about the same whichever way it goes.
        const [along, across] =
          space.shapeOf[cell] === QUAD
            ? [aspect, Math.max(1 / aspect, 1e-12 * aspect)]
            : [0, Math.max(aspect, 1 / aspect)];
        return effects[placement].map((effect, k) => {
          const flow = face < 2 ? effect.along : effect.along.map((value) => -value).reverse();
          const pull = flow.map((value, g) => (along * weights[g] * value) / lambdaMin[cell]);
          this.pulls.set(pull, (i * degree + k) * weights.length);
          points.set(middle, 2 * (edge * degree + k));
          return {
            unknown: edge * degree + k,
            flow,
            pull,
            own: (across * PLACEMENTS[placement][1] ** 2) / (2 * lambdaMin[cell]),
          };
        });
      });
      for (const [i, { unknown, pull, own }] of flows.entries()) {
        elements[element * width + i] = unknown;
        for (const [j, { flow }] of flows.entries())
          matrices[(element * width + i) * width + j] = pull.reduce(
            (sum, value, g) => sum + value * flow[g],
            i === j ? own : 0,
          );
      }
    }
    this.solve = new SparseCholesky(scope, { elements, width, dimension: 2, points }).factor(scope, matrices);
  }

  /** Changes the cells' `outflows`. `measure` writes the flows of q + a∇U along each axis of each cell. */
  apply(scope: Scope, outflows: Float64Array, measure: (lineFlows: Float64Array) => void): void {
    const { contacts, pulls } = this;
    const { tables, cellCount, shapeOf } = this.discretisation.space;
    const [{ degree }, effects] = [tables, effectsOf(tables)];
    const [order, lines] = [degree + 1, degree + 2];
    const [flows, streams] = [scope.f64(2 * lines * cellCount), scope.zeros(this.unknowns)];
    measure(flows);
    for (let i = 0; i < contacts.length; i++) {
      const { side, edge } = contacts[i];
      const first = lines * (2 * cellOfSide(side) + (faceOfSide(side) % 2));
      for (let k = 0; k < degree; k++) {
        for (let g = 0; g < lines; g++)
          streams[edge * degree + k] -= pulls[(i * degree + k) * lines + g] * flows[first + g];
      }
    }
    this.solve(streams);
    for (const { side, edge, placement } of contacts) {
      const [cell, face] = [cellOfSide(side), faceOfSide(side)];
      const count = SHAPES[shapeOf[cell]].faces.length;
      for (let k = 0; k < degree; k++) {
        const [stream, { own, before, after }] = [streams[edge * degree + k], effects[placement][k]];
        for (let j = 0; j < order; j++) outflows[side * order + j] += stream * own[j];
        outflows[sideOf(cell, (face + count - 1) % count) * order] += stream * before;
        outflows[sideOf(cell, (face + 1) % count) * order] += stream * after;
      }
    }
  }
}

/** The square of a side's length over its cell's area. */
function aspectOf({ mapping, shapeOf, volumes }: Space, side: number): number {
  const cell = cellOfSide(side);
  const { corners, faces } = SHAPES[shapeOf[cell]];
  const [from, to] = faces[faceOfSide(side)].map((corner) => mapping.of(cell).point(corners[corner]));
  return Math.hypot(to[0] - from[0], to[1] - from[1]) ** 2 / volumes[cell];
}

/** Of the long edges of thin quads, edge by edge. On the boundary only a Dirichlet face is free, and of a hanging edge's halves only quads meet in one face. */
function contactsOf({ space, boundary, mesh }: Discretisation): Contact[] {
  const { left, right, part } = mesh.faces;
  const { partner } = geometryOf(space);
  const isQuad = (side: number): boolean => space.shapeOf[cellOfSide(side)] === QUAD;
  const mayBeThin = (cell: number): boolean => space.diameters[cell] ** 2 > THIN * space.volumes[cell];
  const contacts: Contact[] = [];
  for (let face = 0, edge = 0; face < space.faceCount; face++) {
    if (!mayBeThin(space.leftCell[face]) && !mayBeThin(space.across(face))) continue;
    let sides: [side: number, placement: number][] = [];
    if (face < space.boundaryCount) sides = boundary.kinds[face] === "dirichlet" ? [[left[face], 0]] : [];
    else if (part[face] === WHOLE)
      sides = [
        [right[face], 0],
        [left[face], 1],
      ];
    else if (part[face] === 1 && isQuad(left[face]))
      sides = [
        [right[face], 0],
        [left[face], 2],
        [left[partner[face]], 3],
      ];
    if (!sides.some(([side]) => isQuad(side) && aspectOf(space, side) > THIN)) continue;
    for (const [side, placement] of sides) contacts.push({ side, edge, placement });
    edge++;
  }
  return contacts;
}
