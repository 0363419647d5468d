// Takes a mesh of chords back onto their arcs, and finds the chords that were too long for that.
import { alongArc } from "./arc.js";
import { ArcCells, MILD } from "./arc-cells.js";
import type { Owner } from "./arrangement.js";
import type { Chord, Chords } from "./chords.js";
import { footOn, type Point, separation, turn } from "./frame.js";

/** A triangle whose corners move keeps this share of its least sine, or has the sine of 17°. */
const [KEPT, GOOD_SINE] = [0.85, 0.29];
/** In a horn, shorter chords would only make the same trouble at a smaller size. */
const IN_HORN = { kept: 0.05, jacobian: 2 * MILD };

export interface ChordMesh {
  readonly points: readonly Point[];
  /** For each side of a triangle: the vertex it leaves, the chord it lies on, and on the boundary its owner. */
  readonly triangles: readonly {
    readonly sides: readonly { readonly vertex: number; readonly chord?: Chord; readonly owner?: Owner }[];
    readonly patch: number;
  }[];
}

function leastSine([a, b, c]: readonly Point[]): number {
  const [, middle, longest] = [separation(a, b), separation(b, c), separation(c, a)].sort((p, q) => p - q);
  return turn(a, b, c) / (middle * longest);
}

/** The cells will do if no chord is `tooLong`. */
export function bendOntoArcs({ points, triangles }: ChordMesh, chords: Chords, size: number) {
  const cells = new ArcCells([...points]);
  const movedBy = new Map<number, Chord>();
  for (const { sides, patch } of triangles) {
    cells.cells.push({ ring: sides.map(({ vertex }) => vertex), patch });
    for (const [k, { vertex, chord, owner }] of sides.entries()) {
      if (!chord) continue;
      const [a, b, end] = [chords.points[chord.from], chords.points[chord.to], sides[(k + 1) % 3].vertex];
      const shares = [vertex, end].map((own) => {
        const share = footOn(a, b, points[own]);
        if (chord.sweep === 0 || share <= 0 || share >= 1) return share;
        cells.points[own] = alongArc(a, b, chord.sweep, share);
        movedBy.set(own, chord);
        return share;
      });
      cells.setEdge(vertex, end, { sweep: (shares[1] - shares[0]) * chord.sweep, owner });
    }
  }
  const horned = chords.horned();
  const [tooLong, tips] = [new Set<Chord>(), new Map<number, Chord[]>()];
  for (const [triangle, { sides }] of triangles.entries()) {
    const causes = sides.flatMap(({ vertex, chord }) => [
      ...(chord?.sweep ? [chord] : []),
      ...(movedBy.has(vertex) ? [movedBy.get(vertex) as Chord] : []),
    ]);
    if (causes.length === 0) continue;
    const { ring } = cells.cells[triangle];
    const [before, after] = [points, cells.points].map((own) => ring.map((vertex) => own[vertex]));
    const isHorned = (chord: Chord | undefined): boolean => chord !== undefined && horned.has(chord);
    const isInHorn = causes.some(isHorned);
    const jacobians = cells.jacobians(ring);
    const corner = jacobians.indexOf(Math.min(...jacobians));
    const [leaving, arriving] = [sides[corner].chord, sides[(corner + 2) % 3].chord];
    const isSharp = footOn(after[corner], after[(corner + 1) % 3], after[(corner + 2) % 3]) > 0;
    const isTip = isHorned(leaving) && isHorned(arriving) && isSharp && !cells.isMild(ring);
    if (isTip) tips.set(ring[corner], [...(tips.get(ring[corner]) ?? []), ...causes]);
    const isShapely =
      leastSine(after) > Math.min(GOOD_SINE, (isInHorn ? IN_HORN.kept : KEPT) * leastSine(before)) &&
      after.every((point, k) => separation(point, after[(k + 1) % 3]) <= size);
    if (isShapely && (isTip || cells.isMild(ring, isInHorn ? IN_HORN.jacobian : MILD))) continue;
    for (const chord of causes) tooLong.add(chord);
  }
  const lengthOf = ({ from, to }: Chord): number => separation(chords.points[from], chords.points[to]);
  // Rings fail where the two sides of a horn differ much in length.
  for (const [tip, legs] of tooLong.size === 0 ? tips : [])
    if (!cells.closeIn(tip)) tooLong.add(legs.reduce((a, b) => (lengthOf(b) > lengthOf(a) ? b : a)));
  return { cells, tooLong };
}
