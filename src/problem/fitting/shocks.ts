// Thin layers of roots on the sides whose temperature leaps, at the start or later, or swings too fast for heat to follow.

import { memo } from "../../base/memo.js";
import { switchTimes } from "../../formula/switches/index.js";
import { axisOfSide, gradeGrid, takesLayers, wallOn } from "../../mesh/fitting/grid-layers.js";
import { type Grading, gradeRoots } from "../../mesh/fitting/layers.js";
import { SidePath } from "../../mesh/fitting/side-path.js";
import { separation } from "../../mesh/polygon/frame.js";
import type { Coordinates as Point } from "../../mesh/reference-cell.js";
import type { RootMesh } from "../../mesh/root-mesh.js";
import { Roots } from "../../mesh/roots.js";
import { placesOnSide, spreadOver } from "../../mesh/samples.js";
import type { Datum, Problem } from "../problem.js";
import { thinned } from "./contrast.js";
import { onRoots } from "./on-roots.js";

/** After n equal leaps, a relative error ε needs cells of this times ε²/n of the depth that the heat reaches. */
const THICKNESS = 0.1;
/**
 * Layers whose thicknesses have the ratio r miss a front by about (`error` · ln r)ᵖ of it, and a front counts as much as it is deep.
 * The fewest that leave a `share` of the goal then have ln r in proportion to the thickness to the power −1/(2p + 1).
 * It is at most `perDegree` · p at the full depth and then grows half as fast, which keeps U ahead of a front within half a per cent of the leap.
 * Layers that cross in a solid multiply, and are `crossed` times as far apart: any further, and the run splits them all.
 */
const SPACING = { error: 0.19, share: 0.7, perDegree: 0.25, crossed: 1.5 };
const RATIOS = [1 / 8, 0.8];
/** A wall along which the data vary has edges of at most the domain's diagonal over this. */
const ALONG = 10;
/** A leap is measured over this share of the run, and at so many times and places at most. */
const INSTANT = 2 ** -40;
const MOST_TIMES = 200;
const PLACES = [0.113, 0.5, 0.887];
/** A swing is measured at these shares of the run, over this share of it. */
const SHARES = Array.from({ length: 32 }, (_, k) => ((k + 1) * 0.6180339887) % 1);
const MOMENT = 2 ** -24;
/** A change below this share of the temperatures is rounding. */
const ROUNDING = 1e-8;
/** Nor does a leap count below this share of the swing. */
const NEGLIGIBLE = 1e-4;
/** Layers may take this share of `maxDofs`, and this many roots. */
const MOST = { dofs: 0.1, roots: 20_000 };

/** What a side's temperature does: the sum of its leaps and of their squares, its variance in time, and its angular frequency. */
type Course = Readonly<Record<"leaps" | "squares" | "variance" | "frequency", number>>;

function courseOf(
  g: Datum,
  initial: Datum,
  places: readonly Point[],
  times: readonly number[],
  endTime: number,
): Course {
  const gap = (first: (place: Point) => number, second: (place: Point) => number): number =>
    Math.max(
      ...places.map((place) => {
        const [a, b] = [first(place), second(place)];
        return Math.abs(a - b) > ROUNDING * Math.max(Math.abs(a), Math.abs(b)) && Number.isFinite(a - b)
          ? Math.abs(a - b)
          : 0;
      }),
    );
  const at =
    (share: number) =>
    (place: Point): number =>
      g.at(place, share * endTime);
  const meanOf = (values: readonly number[], power: number): number =>
    values.reduce((sum, value) => sum + value ** power, 0) / values.length || 0;
  const first = gap((place) => initial.at(place, 0), at(INSTANT));
  const later = thinned(times, MOST_TIMES).map((t) => gap(at(t / endTime - INSTANT), at(t / endTime + INSTANT)));
  const [leaps, squares] = [1, 2].map((power) => first ** power + times.length * meanOf(later, power));
  const shares = g.variesInTime ? SHARES : [];
  const variance =
    meanOf(
      shares.map((share, k) => gap(at(share), at(SHARES[(7 * k + 3) % SHARES.length]))),
      2,
    ) / 2;
  const rate = meanOf(
    shares.map((share) => gap(at(share), at(share + MOMENT))),
    2,
  );
  const counts = squares > NEGLIGIBLE ** 2 * variance ? 1 : 0;
  return {
    leaps: counts * leaps,
    squares: counts * squares,
    variance,
    frequency: Math.sqrt(rate / variance) / (MOMENT * endTime) || 0,
  };
}

/** Some places on a side, the middle one among them; its length, or that of its longest edge; and its length or area. */
function surveySide(roots: RootMesh, side: number): { places: Point[]; length: number; measure: number } {
  if (roots instanceof Roots) {
    const path = new SidePath(roots, side);
    const length = separation(...path.chord);
    return { places: PLACES.map((s) => path.at(s)), length, measure: length };
  }
  const root = roots.topology.cellOfSide(side);
  const [a, b] = roots.extents(root, root + 1).toSpliced(axisOfSide(roots, side), 1);
  return {
    places: placesOnSide(roots, side, spreadOver(roots.faceCell, PLACES)),
    length: Math.max(a, b),
    measure: a * b,
  };
}

/** Only where the bound steers: the paper's indicators go by a cell's diameter, and gain nothing from thin ones. */
export function withLayers(problem: Problem): Problem {
  const { domain, control, endTime, conditions, conditionOf, materials, materialOf, method } = problem;
  if (control.kind !== "adaptive" || control.measure !== "guaranteed" || endTime === undefined) return problem;
  // Whoever allows no splitting wants the mesh as it is.
  if (control.maxLevel === 0) return problem;
  const { roots } = domain;
  if (!(roots instanceof Roots || takesLayers(roots))) return problem;
  const [box, diagonal] = [roots.boundingBox(), Math.hypot(...roots.extents())];
  const timesOf = memo(({ formula, variesInTime }: Datum): number[] => {
    const own = variesInTime
      ? [...(formula ? switchTimes(formula, box, endTime, "jumps") : []), ...problem.breakpoints]
      : [];
    return [...new Set(own)].filter((t) => t > 0 && t < endTime).sort((a, b) => a - b);
  });
  const walls = [...roots.boundarySides()].flatMap((side) => {
    const [condition, { diffusion, capacity, initial }] = [
      conditions[conditionOf[side]],
      materials[materialOf[roots.topology.cellOfSide(side)]],
    ];
    if (condition.kind === "neumann") return [];
    const { places, length, measure } = surveySide(roots, side);
    const middle = places[places.length >> 1];
    const course = courseOf(condition.value, initial, places, timesOf(condition.value), endTime);
    const a = Math.min(...diffusion.rows.map((row, axis) => row[axis].at(middle, 0)));
    const skin = Math.sqrt((2 * a) / (capacity * course.frequency));
    const isShocked = course.squares > 0;
    const reach = isShocked ? Math.min(Math.sqrt((a * endTime) / capacity), diagonal / 2) : skin;
    // A Robin side lets the temperature follow over the depth a/k.
    const softest =
      condition.kind === "robin"
        ? a / Math.max(...[0, endTime / 2].map((t) => condition.coefficient.at(middle, t)))
        : 0;
    const size = course.squares + course.variance * (1 + endTime * course.frequency * Math.min(1, skin / reach));
    const energy = (capacity * measure * reach * size) / 2;
    return reach > 0 && (isShocked || 4 * skin < length)
      ? [
          {
            side,
            length: condition.value.variesInSpace || initial.variesInSpace ? length : 0,
            course,
            reach,
            softest,
            size,
            energy,
          },
        ]
      : [];
  });
  const square = control.goal ** 2 / (control.relative ? 1 : walls.reduce((sum, { energy }) => sum + energy, 0));
  const isCrossed = roots.dimension === 3 && new Set(walls.map(({ side }) => axisOfSide(roots, side))).size > 1;
  const spacing = (isCrossed ? SPACING.crossed : 1) * SPACING.perDegree * method.degree;
  const gradings = new Map(
    walls.map(({ side, course: { leaps, squares }, reach, softest, size }): [number, Grading] => {
      const fine =
        (SPACING.share * Math.sqrt(square * (squares > 0 ? size / squares : 1))) ** (1 / method.degree) / SPACING.error;
      const thinnest = Math.max(
        softest,
        reach * (leaps > 0 ? (THICKNESS * square * size) / leaps ** 2 : Math.min(fine, spacing) / 2),
      );
      const ratioAt = (thickness: number): number => {
        const widening = Math.max(1, reach / thickness) ** (1 / (2 * method.degree + 1));
        return thickness > 16 * reach ? 1 / 4 : Math.exp(-Math.min(fine * widening, spacing * Math.sqrt(widening)));
      };
      return [
        side,
        (thickness) =>
          thickness > thinnest ? Math.min(Math.max(ratioAt(thickness), RATIOS[0]), RATIOS[1]) : undefined,
      ];
    }),
  );
  if (walls.length === 0) return problem;
  const mostRoots = Math.min(MOST.roots, (MOST.dofs * control.maxDofs) / (method.degree + 1) ** roots.dimension);
  const regions = [...domain.regions.values()].map((members) => new Set(members));
  const lineage =
    roots instanceof Roots
      ? gradeRoots(
          roots,
          {
            splits: Math.log2((ALONG * walls.reduce((most, { length }) => Math.max(most, length), 0)) / diagonal),
            gradingOf: (side) => gradings.get(side),
            isMirror: (side) => conditions[conditionOf[side]].kind !== "dirichlet",
            labelOf: (root) => `${materialOf[root]} ${regions.map((members) => members.has(root))}`,
          },
          mostRoots,
        )
      : gradeGrid(
          roots,
          Array.from(gradings, ([side, grading]) => wallOn(roots, side, grading)),
          mostRoots,
        );
  return lineage ? onRoots(problem, lineage) : problem;
}
