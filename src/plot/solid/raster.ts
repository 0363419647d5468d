// Evaluates a frame's polynomials at the point of a cut body that each pixel sees. It needs no graphics card.
import { memo } from "../../base/memo.js";
import type { ReferenceCell } from "../../mesh/reference-cell.js";
import type { Conductor } from "../conduction.js";
import type { Frame } from "../frame.js";
import { LeafPolynomial } from "../leaf-polynomial.js";
import { clamped, lineStrength, Pixels } from "../pixels.js";
import type { Body } from "./body.js";
import { Base, DepthBuffer } from "./depth-buffer.js";
import { type Facet, facetsOf, IN_LEAF, IN_ROOT, SECTION } from "./facets.js";
import { placeOf, type Sight } from "./sight.js";
import { AXIS_VECTORS, cross, dot, minus, unit, type Vector } from "./vectors.js";

/** Along the axes of the sight: above the left shoulder. */
const LAMP = unit([-0.45, 0.7, 0.55]);

/** Where the affine functions of a facet start, at three numbers each. */
const [REFERENCE, LIGHT, RIMS, PLACE, GRADIENTS, END] = [0, 9, 12, 30, 39, 66];

/** Each face as normal · point = level, and the corner on each axis. */
const tablesOf = memo((cell: ReferenceCell) => {
  const normals = cell.faces.map((_, face) => cell.faceNormal(face));
  return {
    normals,
    levels: normals.map((normal, face) => dot(normal, cell.corners[cell.faces[face][0]])),
    onAxes: AXIS_VECTORS.map((axis) => cell.corners.findIndex((corner) => String(corner) === String(axis))),
  };
});

export class SolidRaster extends Pixels {
  readonly buffer: DepthBuffer;
  /** How squarely the lamp shines on the skin, up to 255. */
  readonly light: Uint8Array;
  /** Of the last drawing. The buffer's `owners` count among them. */
  facets: readonly Facet[] = [];
  /** The pixels of one facet form a chain. */
  private readonly next: Int32Array;
  private readonly affine = new Float64Array(END);
  private readonly gradient = new Float64Array(3);

  constructor(width: number, height: number) {
    super(width, height, 3);
    this.buffer = new DepthBuffer(width, height);
    this.light = new Uint8Array(width * height);
    this.next = new Int32Array(width * height);
  }

  /** `lineWidth` is in pixels. Without `withSkin` there is only the section. */
  draw(body: Body, frame: Frame, sight: Sight, lineWidth: number, conductor?: Conductor, withSkin = true): void {
    const { buffer, next } = this;
    const polynomial = new LeafPolynomial(frame, 3);
    this.clear(conductor !== undefined);
    this.facets = facetsOf(body, polynomial.parts.flags, sight, withSkin);
    buffer.draw(this.facets);
    if (body.isRough) buffer.mend();
    const firsts = new Int32Array(this.facets.length).fill(-1);
    for (let at = next.length - 1; at >= 0; at--) {
      const owner = buffer.owners[at];
      if (owner < 0) continue;
      next[at] = firsts[owner];
      firsts[owner] = at;
    }
    for (const [index, facet] of this.facets.entries()) {
      if (firsts[index] < 0) continue;
      polynomial.enter(facet.leaf, body.shape);
      const base = new Base(facet);
      this.spread(body, facet, base, sight, conductor !== undefined);
      const strength = lineStrength(this.spreadRims(body.cell, facet), lineWidth);
      this.fill(firsts[index], facet, polynomial, strength, lineWidth / 2 + 0.5);
      if (conductor) this.fillFlux(firsts[index], facet, polynomial, sight, conductor);
    }
  }

  /** The place of the body that a pixel sees. */
  placeAt(sight: Sight, pixel: number): Vector | undefined {
    const { width, height, buffer } = this;
    if (!(buffer.owners[pixel] >= 0)) return undefined;
    return placeOf(sight, [(pixel % width) + 0.5, height - Math.floor(pixel / width) - 0.5, buffer.depths[pixel]]);
  }

  /** On a curved cell the normal and the gradients are the true ones at the corners, so that no facets show. */
  private spread(body: Body, { root, face, corners }: Facet, base: Base, sight: Sight, withFlux: boolean): void {
    const { spots } = base;
    const spread = (at: number, [a, b, c]: readonly Vector[], from: number, count: number): void => {
      for (let k = 0; k < count; k++) base.spread(a[from + k], b[from + k], c[from + k], this.affine, at + 3 * k);
    };
    spread(REFERENCE, spots, IN_LEAF, 3);
    const normalAt = (spot: Vector): Vector => {
      if (body.slack[root] === 0) return unit(cross(minus(spots[1], spots[0]), minus(spots[2], spots[0])));
      const normal = body.normal(root, face, spot.slice(IN_ROOT));
      return sight.axes.map((axis) => dot(axis, normal));
    };
    const lights = spots.map((spot) => [face === SECTION ? 1 : (1 + dot(LAMP, normalAt(spot))) / 2]);
    spread(LIGHT, lights, 0, 1);
    if (!withFlux) return;
    const axes = tablesOf(body.cell).onAxes.map((k) => minus(corners[k].slice(IN_ROOT), corners[0].slice(IN_ROOT)));
    const places = spots.map((spot) => placeOf(sight, spot));
    const gradients = spots.map((spot) => body.gradients(root, spot.slice(IN_ROOT), axes).flat());
    spread(PLACE, places, 0, 3);
    spread(GRADIENTS, gradients, 0, 9);
  }

  /** The distances in the window to where the facet's plane meets the leaf's faces. Returns the leaf's least width there. */
  private spreadRims(cell: ReferenceCell, { face }: Facet): number {
    const { affine } = this;
    const { normals, levels } = tablesOf(cell);
    const [start, alongX, alongY] = [0, 1, 2].map((k) => [affine[k], affine[3 + k], affine[6 + k]]);
    let steepest = 0;
    for (let own = 0, at = RIMS; at < PLACE; own++, at += 3) {
      const normal = normals[own % normals.length];
      const [dx, dy] = [dot(normal, alongX), dot(normal, alongY)];
      const slope = Math.sqrt(dx * dx + dy * dy);
      const level = levels[own % normals.length] - dot(normal, start);
      // A face that lies along the facet draws no line on it.
      const meets = own % normals.length !== face && slope > 1e-8;
      affine[at] = meets ? level / slope : Infinity;
      affine[at + 1] = meets ? -dx / slope : 0;
      affine[at + 2] = meets ? -dy / slope : 0;
      steepest = Math.max(steepest, slope);
    }
    return 1 / steepest;
  }

  private fill(first: number, { leaf, spots }: Facet, polynomial: LeafPolynomial, strength: number, reach: number) {
    const { width, height, affine: f, next, leaves, values, lines, light } = this;
    const [left, top] = [0.5 - spots[0][0], height - 0.5 - spots[0][1]];
    for (let at = first; at >= 0; at = next[at]) {
      const row = (at / width) | 0;
      const x = left + at - row * width;
      const y = top - row;
      let nearest = reach;
      for (let k = RIMS; k < PLACE; k += 3) {
        const distance = f[k] + f[k + 1] * x + f[k + 2] * y;
        if (distance < nearest) nearest = distance;
      }
      leaves[at] = leaf;
      values[at] = polynomial.value(
        clamped(f[0] + f[1] * x + f[2] * y),
        clamped(f[3] + f[4] * x + f[5] * y),
        clamped(f[6] + f[7] * x + f[8] * y),
      );
      lines[at] = strength * clamped(reach - nearest);
      light[at] = 255 * clamped(f[LIGHT] + f[LIGHT + 1] * x + f[LIGHT + 2] * y);
    }
  }

  private fillFlux(first: number, facet: Facet, polynomial: LeafPolynomial, { axes }: Sight, conductor: Conductor) {
    const { width, height, affine: f, next, flux, gradient: g } = this;
    const { slopes } = polynomial;
    const [left, top] = [0.5 - facet.spots[0][0], height - 0.5 - facet.spots[0][1]];
    const place = new Float64Array(2);
    const own = (k: number): number => f[k] + f[k + 1] * place[0] + f[k + 2] * place[1];
    for (let at = first; at >= 0; at = next[at]) {
      place[0] = left + (at % width);
      place[1] = top - Math.floor(at / width);
      polynomial.differentiate(clamped(own(0)), clamped(own(3)), clamped(own(6)));
      for (let axis = 0, k = GRADIENTS; axis < 3; axis++, k += 3)
        g[axis] = own(k) * slopes[0] + own(k + 9) * slopes[1] + own(k + 18) * slopes[2];
      const a = conductor(facet.root, own(PLACE), own(PLACE + 3), own(PLACE + 6));
      const x = a[0] * g[0] + a[1] * g[1] + a[2] * g[2];
      const y = a[1] * g[0] + a[3] * g[1] + a[4] * g[2];
      const z = a[2] * g[0] + a[4] * g[1] + a[5] * g[2];
      for (let k = 0; k < 3; k++) flux[3 * at + k] = -(axes[k][0] * x + axes[k][1] * y + axes[k][2] * z);
    }
  }
}
