/** What a picture knows before it has colours: one entry per pixel, in rows from the top. */
export class Pixels {
  /** −1 outside the domain. */
  readonly leaves: Int32Array;
  readonly values: Float64Array;
  /** How much of the pixel a mesh line covers, up to 255. */
  readonly lines: Uint8Array;
  /** If the last drawing was given a conductor: the flux to the right, upwards and, in a solid, towards the eye. */
  flux = new Float64Array(0);

  constructor(
    readonly width: number,
    readonly height: number,
    readonly dimension = 2,
  ) {
    this.leaves = new Int32Array(width * height);
    this.values = new Float64Array(width * height);
    this.lines = new Uint8Array(width * height);
  }

  /** Of a point of the window in CSS pixels, at `density` pixels to each; −1 outside it. */
  indexAt([x, y]: readonly number[], density: number): number {
    const [column, row] = [Math.floor(x * density), Math.floor(y * density)];
    return column >= 0 && column < this.width && row >= 0 && row < this.height ? row * this.width + column : -1;
  }

  /** The least and the greatest value in the window; the first is greater if it is empty. */
  range(values: ArrayLike<number> = this.values, byLeaf = false): [number, number] {
    const { leaves } = this;
    let [low, high] = [Infinity, -Infinity];
    for (let at = 0; at < leaves.length; at++) {
      if (leaves[at] < 0) continue;
      const value = values[byLeaf ? leaves[at] : at];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    return [low, high];
  }

  /** Its size. The squares of its parts may be beyond the range of doubles. */
  fluxAt(pixel: number): number {
    const { flux, dimension } = this;
    const x = flux[dimension * pixel];
    const y = flux[dimension * pixel + 1];
    const z = dimension === 3 ? flux[3 * pixel + 2] : 0;
    const largest = Math.max(Math.abs(x), Math.abs(y), Math.abs(z));
    return largest && largest * Math.sqrt((x / largest) ** 2 + (y / largest) ** 2 + (z / largest) ** 2);
  }

  protected clear(withFlux: boolean): void {
    const room = withFlux ? this.dimension * this.leaves.length : 0;
    if (this.flux.length !== room) this.flux = new Float64Array(room);
    this.leaves.fill(-1);
  }
}

/** Lines fade on small cells, which they would hide. Both widths are in pixels. */
export const lineStrength = (cellWidth: number, lineWidth: number): number =>
  255 * Math.min(1, 0.4 + cellWidth / (14 * lineWidth));

/** Within 0 to 1, also if it is NaN. */
export function clamped(share: number): number {
  if (share > 1) return 1;
  if (share > 0) return share;
  return 0;
}
