// What the kernels of the guaranteed bound know of its flux. See src/bound/flux/flux-tables.ts.
import { DIMENSION } from "../dimension";
import { times } from "../linear/panel";
import { at, Doubles, getPair, List, setPair } from "../memory";
import { LineFields } from "./line-fields";
import { ModeTable } from "./modes";

/** The Raviart–Thomas fields of a shape, as matrices. */
@unmanaged
export class DenseFields {
  /** The columns of `fields`: the divergence-free bubbles, the moments of the divergence, both made even, and the outflows. */
  bubbles: i32;
  moments: i32;
  outflows: i32;
  fields: Doubles;
  /** From a field at the leading samples, or at all, to the bubbles that cancel most of it. */
  leadingTests: Doubles;
  bubbleTests: Doubles;
}

/** The Raviart–Thomas fields of one shape, by samples whose weighted products sum to integrals. A field is one component after another. */
@unmanaged
export class FluxTable {
  samples: i32;
  /** The gradient of a polynomial vanishes at all samples but this many first ones. */
  leading: i32;
  weight: Doubles;
  /** From a polynomial to its reference gradient at the leading samples; null where those are the rule's points. */
  gradients: Doubles | null;
  /** One of the two. Only `lines` heed the `ease` of each direction, and the others measure in the regular cell. */
  dense: DenseFields | null;
  lines: LineFields | null;
  one: Doubles;
  /** The inverse of the metric in which the reference cell is regular has minus this beside a diagonal of 1. */
  skew: f64;

  /** Writes the field with this divergence and these outflows that is nearest to −`target`, which has the leading samples. */
  // @inline
  complete(out: Doubles, target: Doubles, load: Doubles, outflows: Doubles, ease: Doubles, room: Doubles): void {
    const dense = this.dense;
    if (!dense) {
      changetype<LineFields>(this.lines).nearest(out, this.samples, target, load, outflows, ease, room);
      return;
    }
    const bubbles = dense.bubbles;
    const given = bubbles + dense.moments;
    const rows = DIMENSION * this.samples;
    if (bubbles) times(room, dense.leadingTests, bubbles, bubbles, DIMENSION * this.leading, target);
    for (let i = 0; i < dense.moments; i += 2) setPair(room, bubbles + i, getPair(load, i));
    for (let i = 0; i < dense.outflows; i += 2) setPair(room, given + i, getPair(outflows, i));
    times(out, dense.fields, rows, rows, given + dense.outflows, room);
  }

  /** Replaces a field by the bubble that cancels most of it. */
  cancel(field: Doubles, ease: Doubles, room: Doubles): void {
    const dense = this.dense;
    const rows = DIMENSION * this.samples;
    if (dense) {
      times(room, dense.bubbleTests, dense.bubbles, dense.bubbles, rows, field);
      times(field, dense.fields, rows, rows, dense.bubbles, room);
    } else changetype<LineFields>(this.lines).nearest(field, this.samples, field, null, null, ease, room);
  }

  /** Writes the least field with this divergence and no outflow. */
  lift(out: Doubles, load: Doubles, ease: Doubles, room: Doubles): void {
    const dense = this.dense;
    const rows = DIMENSION * this.samples;
    if (dense) times(out, at(dense.fields, dense.bubbles * rows), rows, rows, dense.moments, load);
    else changetype<LineFields>(this.lines).nearest(out, this.samples, null, load, null, ease, room);
  }
}

/** The room that a `FluxTable` needs, in values at each point. */
export const FIELD_ROOM = 2 * DIMENSION + 1;

@unmanaged
export class FluxTables {
  /** Modes per face, and that made even; and the room for those of all faces of a cell. */
  order: i32;
  stride: i32;
  outflows: i32;
  /** For each shape. Where the metric is constant, fewer samples may do: coefficients take the place of values at points. */
  byPoints: List<FluxTable>;
  byCoefficients: List<FluxTable>;
  modes: List<ModeTable>;
  /** From the penalty term and the mean flux at a face's points to the coefficients of their difference. */
  faceTests: Doubles;
  /** For each orientation, a block from a flux to the same as the right cell sees it, and one back. */
  turns: Doubles;
  /** From the parts of a hanging face to the whole, and from that to the parts. */
  merge: Doubles;
  split: Doubles;
}
