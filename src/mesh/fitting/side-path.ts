import { between, footOn, type Point, separation } from "../polygon/frame.js";
import type { Roots } from "../roots.js";
import type { SideCurve } from "../side-curve.js";
import { endsOf, type Stretch } from "./features.js";

/** A side of a root. A point of its chord stands for the point at the same share of its curve. */
export class SidePath {
  readonly chord: Stretch;
  /** Undefined for a straight side. */
  readonly curve: SideCurve | undefined;

  constructor(roots: Roots, side: number) {
    this.chord = endsOf(roots, side);
    this.curve = roots.isCurved(side) ? roots.curve(side) : undefined;
  }

  at(share: number): Point {
    return this.curve?.point(share) ?? between(...this.chord, share);
  }

  /** The unit tangent. */
  direction(share: number): Point {
    const [from, to] = this.chord;
    const tangent = this.curve?.tangent(share) ?? [to[0] - from[0], to[1] - from[1]];
    const length = separation([0, 0], [tangent[0], tangent[1]]);
    return [tangent[0] / length, tangent[1] / length];
  }

  shareOf(onChord: Point): number {
    return footOn(...this.chord, onChord);
  }

  lift(onChord: Point): Point {
    return this.curve?.point(this.shareOf(onChord)) ?? onChord;
  }

  /** Of the piece over a stretch of the chord. */
  middle(stretch = this.chord): Point {
    return this.lift(between(...stretch, 0.5));
  }
}
