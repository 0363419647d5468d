import {
  bytesOf,
  CODES_PER_DECADE,
  type Frame,
  type FrameParts,
  INDICATOR_GROUPS,
  type Layout,
  partsOf,
  VALUE_CODES,
} from "./frame.js";

const GROUPS = INDICATOR_GROUPS.length;

/** Gathers a frame at full precision, then packs it. */
export class FrameWriter {
  readonly parts: FrameParts;
  /** Per leaf: its values, of which the spare ones repeat the first, and the square of each indicator. */
  readonly values: Float64Array;
  readonly squares: Float64Array;
  private readonly data: Uint8Array;

  constructor(
    private readonly layout: Layout,
    private readonly degree: number,
  ) {
    this.data = new Uint8Array(bytesOf(layout));
    this.parts = partsOf(layout, this.data);
    this.values = new Float64Array(layout.stride * layout.leaves);
    this.squares = new Float64Array(GROUPS * layout.leaves);
  }

  finish(): Frame {
    const [low, high] = extremes(this.values, 0, this.values.length);
    const unit = 2 ** Math.round(Math.log2(Math.max(-low, high) || 1) - 1);
    this.packValues(unit);
    return { ...this.layout, degree: this.degree, low, high, unit, peaks: this.packIndicators(), data: this.data };
  }

  private packValues(unit: number): void {
    const { ranges, values } = this.parts;
    const leaves = ranges.length / 2;
    const stride = values.length / leaves;
    for (let leaf = 0; leaf < leaves; leaf++) {
      const [low, high] = extremes(this.values, stride * leaf, stride * (leaf + 1));
      // The margins make single precision round outwards.
      ranges[2 * leaf] = (low - Math.abs(low) * 2 ** -23) / unit;
      const floor = ranges[2 * leaf];
      ranges[2 * leaf + 1] = Math.max((high / unit - floor) * (1 + 2 ** -22), 2 ** -120);
      const scale = VALUE_CODES / ranges[2 * leaf + 1];
      for (let at = stride * leaf; at < stride * (leaf + 1); at++) {
        values[at] = Math.max(0, (this.values[at] / unit - floor) * scale + 0.5);
      }
    }
  }

  private packIndicators(): number[] {
    const { squares } = this;
    return INDICATOR_GROUPS.map((_, group) => {
      let peak = 0;
      for (let at = group; at < squares.length; at += GROUPS) peak = Math.max(peak, squares[at]);
      for (let at = group; at < squares.length; at += GROUPS) {
        if (squares[at] === 0) continue;
        this.parts.indicators[at] = Math.max(1, 255.5 + (CODES_PER_DECADE / 2) * Math.log10(squares[at] / peak));
      }
      return Math.sqrt(peak);
    });
  }
}

function extremes(values: Float64Array, begin: number, end: number): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (let at = begin; at < end; at++) {
    if (values[at] < low) low = values[at];
    if (values[at] > high) high = values[at];
  }
  return [low, high];
}
