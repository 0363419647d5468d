// A point of a curve cannot be typed exactly, and a mesh from a file only comes near the curve that it was made from.

import { nearestOnFace } from "../mesh/curved-solid.js";
import { chordLength, vertexAt } from "../mesh/root-geometry.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { BOUNDARY, Roots } from "../mesh/roots.js";
import type { SideCurve } from "../mesh/side-curve.js";
import type { Context } from "./context.js";
import { faceBulges, GENTLE_TURN } from "./face-bulges.js";

type Point = readonly number[];

export interface Landing {
  readonly point: Point;
  readonly distance: number;
  /** False if it was further out than typing explains. */
  readonly isRounding: boolean;
}

/** Four digits in each coordinate miss by this share of the largest. */
const TYPED = 7.1e-4;
/** No rounding is taken to reach this share of the curve's radius, or of the domain. */
const LARGEST_TYPO = 0.02;
/** A curved cell misses its curve by less than this share of its bulge: a parabola misses a quarter circle by 4%. */
const MESHED = 0.1;

/** A side that stands for part of a curve or a surface, with its point that is nearest to some place. */
interface RoundSide extends Omit<Landing, "isRounding"> {
  readonly isCurved: boolean;
  readonly curvature: number;
  /** How far the curve or surface lies off the straight side. */
  readonly bulge: number;
}

/** The nearest point of a curved boundary, for a point that lies outside the domain but was meant to be on it. */
export function ontoBoundary(place: Point, { domain, length, magnitude }: Context): Landing | undefined {
  const { roots, isMeshed = false } = domain;
  if (!roots.bends && !isMeshed) return undefined;
  const reach = TYPED * magnitude;
  const sides = roots instanceof Roots ? roundEdges(roots, place, reach, isMeshed) : roundFaces(roots, place, reach);
  let best: Landing | undefined;
  for (const { isCurved, curvature, bulge, point, distance } of sides) {
    const typo = Math.min(reach, LARGEST_TYPO * Math.min(length, 1 / curvature));
    const meshError = !isMeshed ? 0 : isCurved ? MESHED * bulge : (1 + MESHED) * bulge;
    if (distance > typo + meshError || (best && best.distance <= distance)) continue;
    best = { point, distance, isRounding: distance <= typo };
  }
  return best;
}

function* roundEdges(roots: Roots, [x, y]: Point, reach: number, isMeshed: boolean): Generator<RoundSide> {
  for (const side of roots.boundarySides()) {
    const [start, chord] = [vertexAt(roots, roots.corners[side]), chordLength(roots, side)];
    if (Math.hypot(x - start[0], y - start[1]) > 2 * chord + reach) continue;
    const isCurved = roots.isCurved(side);
    if (!isCurved && !isMeshed) continue;
    const curve = roots.curve(side);
    const curvature = isCurved ? greatestCurvature(curve) : curvatureOfChords(roots, side);
    if (curvature === 0) continue;
    const { share, distance } = curve.nearest(x, y);
    const bulge = Math.min(chord / 2, (curvature * chord ** 2) / 8);
    yield { isCurved, curvature, bulge, point: curve.point(share), distance };
  }
}

/** Only a file gives a solid round faces. */
function* roundFaces(roots: RootMesh, place: Point, reach: number): Generator<RoundSide> {
  const between = (a: Point, b: Point): number => Math.hypot(...a.map((own, axis) => own - b[axis]));
  for (const side of roots.boundarySides()) {
    const corners = roots.verticesOfSide(side).map((vertex) => roots.vertex(vertex));
    const chord = Math.max(...corners.map((corner) => between(corner, corners[0])));
    if (between(place, corners[0]) > 2 * chord + reach) continue;
    const { isCurved, bulge } = faceBulges(roots)(side);
    if (bulge === 0) continue;
    const [root, face] = [roots.topology.cellOfSide(side), roots.topology.faceOfSide(side)];
    const map = roots.map(root);
    const { point, distance } = nearestOnFace(map, roots.referenceCell(root), face, place);
    yield { isCurved, curvature: (8 * bulge) / chord ** 2, bulge, point: map.point(point), distance };
  }
}

const greatestCurvature = (curve: SideCurve): number =>
  Math.max(...[0, 0.5, 1].map((share) => Math.abs(curve.curvature(share))));

/** Of the convex curve that a straight side and the two beside it are chords of; 0 if they do not look like that. */
function curvatureOfChords(roots: Roots, side: number): number {
  const beside = (step: (side: number) => number): number => {
    let other = step(side);
    while (roots.neighbours[other] !== BOUNDARY) other = step(roots.neighbours[other]);
    return other;
  };
  const turn = (first: number, second: number): number => {
    const [[ax, ay], [bx, by]] = [roots.curve(first).tangent(1), roots.curve(second).tangent(0)];
    const angle = Math.atan2(ax * by - ay * bx, ax * bx + ay * by);
    return angle > GENTLE_TURN ? Infinity : (2 * angle) / (chordLength(roots, first) + chordLength(roots, second));
  };
  const turns = [
    turn(
      beside((own) => roots.previousSide(own)),
      side,
    ),
    turn(
      side,
      beside((own) => roots.nextSide(own)),
    ),
  ];
  // At a corner only the other end tells of the curve, and where a curve runs into a line the turn is half its own.
  const gentle = turns.filter(Number.isFinite);
  return gentle.length > 0 && Math.min(...gentle) * chordLength(roots, side) > 1e-6 ? Math.max(...gentle) : 0;
}
