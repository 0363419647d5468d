// Which entry of `boundary` is in force where.
import { describePlace, InputError } from "../base/errors.js";
import { changesAmong, evenly } from "../formula/switches/zeros.js";
import type { Stretch } from "../mesh/fitting/features.js";
import { SidePath } from "../mesh/fitting/side-path.js";
import { between, type Point } from "../mesh/polygon/frame.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { BOUNDARY, Roots } from "../mesh/roots.js";
import { placesOnSide, sideCentre, spreadOver } from "../mesh/samples.js";
import { Roots3 } from "../mesh/solid-roots.js";
import type { Context } from "./context.js";
import { innerPoints } from "./fitting/seams.js";
import { switchesAlong } from "./fitting/side-switches.js";
import { readSelector, type Selector } from "./selector.js";
import type { BoundarySpec } from "./spec.js";
import { describeValue, inAnyCase, unknownName } from "./values.js";

/** An entry with both `on` and `where`. */
interface Part {
  readonly entry: number;
  readonly holds: Selector;
}

/** A plain function can only be tried, here at so many places of a side. */
const TRIALS = 1024;
/** Where along a side to look for a change; the ends themselves are shared with the next side. */
const SAMPLES = [0.01, 0.125, 0.25, 0.375, 0.625, 0.75, 0.875, 0.99];
/** The faces of a solid are tried at about so many places together, and each at so many along an edge. */
const FACE_TRIALS = { all: 30_000, least: 3, most: 48 };

export const ONLY_PLANES =
  'the cells of a box or of blocks follow only planes such as x < 0.3 in a formula; for another outline, switch the datum itself, as in neumann: "hypot(x, y) < 0.2 ? 100 : 0", or mesh the body with Gmsh';

/** Sides are those of the domain as given. Entries count from 0, and −1 stands for none. */
export class BoundarySelection {
  /** For each side, the last entry that takes it whole. */
  private readonly whole: Int32Array;
  /** The entries that take part of a side, in order. */
  private readonly parts = new Map<number, Part[]>();
  private readonly all: Int32Array;
  /** The points of the face cell at which a condition is tried. */
  private readonly samples: readonly Coordinates[];

  constructor(private readonly context: Context) {
    const { roots } = context.domain;
    this.all = roots.boundarySides();
    this.whole = new Int32Array(roots.corners.length).fill(-1);
    const { all, least, most } = FACE_TRIALS;
    const count = Math.max(least, Math.min(most, Math.floor(Math.sqrt(all / this.all.length))));
    this.samples = spreadOver(roots.faceCell, roots.dimension === 2 ? SAMPLES : evenly(0.01, 0.99, count - 1));
  }

  add({ on, where }: BoundarySpec, entry: number): void {
    const { all, context } = this;
    const key = `boundary[${entry}]`;
    if (on === undefined && where === undefined) {
      throw new InputError('needs "on" or "where"; on: all is the whole boundary', key);
    }
    const holds = where === undefined ? undefined : readSelector(where, `${key}.where`, context);
    const named = on === undefined ? undefined : sidesNamed([on].flat().map(String), `${key}.on`, all, context);
    if (!holds || !named) {
      for (const side of named ?? this.sidesWhere(holds as Selector, `${key}.where`)) this.whole[side] = entry;
      return;
    }
    const sides = named.filter((side) => this.trials(side, holds).some((place) => holds(place)));
    if (sides.length === 0) throw new InputError('selects nothing: it holds on no part of "on"', `${key}.where`);
    for (const side of sides) this.parts.set(side, [...(this.parts.get(side) ?? []), { entry, holds }]);
  }

  entryAt(side: number, place: Coordinates): number {
    return this.partsOf(side).findLast(({ holds }) => holds(place))?.entry ?? this.whole[side];
  }

  /** The entry at the centre of a side that lies in the side `parent`, and if it is not alone, the last one and a place where it ends. */
  entryOn(roots: RootMesh, side: number, parent: number): { entry: number; divided?: [number, Coordinates] } {
    if (this.partsOf(parent).length === 0) return { entry: this.whole[parent] };
    if (roots instanceof Roots) {
      const path = new SidePath(roots, side);
      const [entry, points] = [this.entryAt(parent, path.middle()), this.divisions(parent, path)];
      const among = piecesOf(path.chord, points).map((piece) => this.entryAt(parent, path.middle(piece)));
      return points.length === 0 ? { entry } : { entry, divided: [Math.max(...among), path.lift(points[0])] };
    }
    const entry = this.entryAt(parent, sideCentre(roots, side));
    const other = placesOnSide(roots, side, this.samples).find((place) => this.entryAt(parent, place) !== entry);
    return other ? { entry, divided: [Math.max(entry, this.entryAt(parent, other)), other] } : { entry };
  }

  /** A place in each of the pieces into which conditions divide a side. */
  private trials(side: number, holds: Selector): Coordinates[] {
    const { roots } = this.context.domain;
    if (!(roots instanceof Roots)) return [sideCentre(roots, side), ...placesOnSide(roots, side, this.samples)];
    const path = new SidePath(roots, side);
    return piecesOf(path.chord, this.changesOf(holds, path)).map((piece) => path.middle(piece));
  }

  /** Equal for sides that the same entries select. */
  labelOf(side: number): string {
    return [this.whole[side], ...this.partsOf(side).map(({ entry }) => entry)].join();
  }

  /** The points at which the entry in force changes along a path that lies on a side. They are on its chord, in order. */
  divisions(side: number, path: SidePath): Point[] {
    const parts = this.partsOf(side);
    if (parts.length === 0) return [];
    const [[x, y]] = path.chord;
    const away = (point: Point): number => Math.hypot(point[0] - x, point[1] - y);
    const changes = parts.flatMap(({ holds }) => this.changesOf(holds, path)).sort((a, b) => away(a) - away(b));
    const points = innerPoints(changes, path.chord, this.context.magnitude);
    const entries = piecesOf(path.chord, points).map((piece) => this.entryAt(side, path.middle(piece)));
    return points.filter((_, k) => entries[k] !== entries[k + 1]);
  }

  /** Those at whose middle a condition holds. */
  private sidesWhere(holds: Selector, key: string): number[] {
    const { roots } = this.context.domain;
    const selected: number[] = [];
    let cut: string | undefined;
    for (const side of this.all) {
      const path = roots instanceof Roots ? new SidePath(roots, side) : undefined;
      const middle = path?.middle() ?? sideCentre(roots, side);
      const inside = holds(middle);
      if (inside) selected.push(side);
      if (cut || placesOnSide(roots, side, this.samples).every((place) => holds(place) === inside)) continue;
      const ends = path?.chord.map((end) => describePlace(...end)).join(" to ");
      const part = path ? `the side from ${ends}` : `the face around ${describePlace(...middle)}`;
      const isGrid = roots instanceof Roots3 && roots.isGrid;
      const advice = path
        ? '; give "on" too, such as on: all, for exactly that part'
        : isGrid
          ? `; in an adaptive run ${ONLY_PLANES}`
          : "";
      cut = `covers only part of ${part}, which is ${inside ? "taken whole" : "left out"}${advice}`;
    }
    if (selected.length === 0)
      throw new InputError(`selects nothing: it ${cut ?? "holds at the midpoint of no side of the boundary"}`, key);
    if (cut) this.context.warn(cut, key);
    return selected;
  }

  private partsOf(side: number): Part[] {
    return this.parts.get(side)?.filter(({ entry }) => entry > this.whole[side]) ?? [];
  }

  private changesOf(holds: Selector, path: SidePath): Point[] {
    const stretch = path.chord;
    const found = holds.formula
      ? switchesAlong(holds.formula, path, stretch, 0, "jumps")
      : changesAmong(evenly(0, 1, TRIALS), (s) => holds(path.at(s))).map((s) => between(...stretch, s));
    return innerPoints(found, stretch, this.context.magnitude);
  }
}

export const piecesOf = ([from, to]: Stretch, points: readonly Point[]): Stretch[] =>
  [...points, to].map((end, k) => [points[k - 1] ?? from, end]);

function sidesNamed(names: readonly string[], key: string, all: Int32Array, { domain }: Context): number[] {
  if (names.length === 0) throw new InputError("selects nothing: the list is empty", key);
  const valid = [...new Set([...domain.boundaries.keys(), "all"])];
  const isOuter = (side: number): boolean => domain.roots.neighbours[side] === BOUNDARY;
  const lists = [...new Set(names)].map((given) => {
    const name = inAnyCase(given, valid);
    if (name === undefined) throw new InputError(unknownBoundary(given, valid), key);
    const sides = [...(domain.boundaries.get(name) ?? all)].filter(isOuter);
    if (sides.length > 0) return sides;
    throw new InputError(`selects nothing: no side of ${describeValue(name)} lies on the boundary`, key);
  });
  return [...new Set(lists.flat())];
}

function unknownBoundary(given: string, valid: readonly string[]): string {
  const words = given.split(/\s*[,;+&|/]+\s*|\s+/).filter((word) => !/^(and|or)?$/i.test(word));
  if (words.length > 1 && (given.includes(",") || words.every((word) => inAnyCase(word, valid)))) {
    return `${describeValue(given)} is read as one name; write a list in brackets: [${words.join(", ")}]`;
  }
  const advice = valid.length === 1 ? '. This domain names no part of its boundary: select one with "where"' : "";
  return unknownName("boundary", given, valid) + advice;
}
