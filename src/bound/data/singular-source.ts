// Seeks a point, a line or a surface near which ∫ f² diverges, by splitting the pieces where f is greatest again and again.
import { CellMap, childMapsOf } from "../../mesh/cell-map.js";
import type { Coordinates } from "../../mesh/reference-cell.js";
import type { Problem } from "../../problem/problem.js";
import { grid } from "../../space/quadrature.js";

/** The search starts from about this many pieces, keeps the best few by the dimension, and compares two depths. */
const FIRST_PIECES = 200;
const KEPT = { 2: 8, 3: 64 };
const [SHALLOW, DEEP] = [14, 26];
/** Corners of roots, where singularities mostly lie, are looked at one by one up to this many. */
const MOST_CORNERS = 2000;
const ROUNDING = 1e-8;
/** A point of the reference cell on no line of the mesh. */
const INSIDE = [0.3183, 0.3466, 0.1414];
/** A normal is new if this share of it is square to the others. */
const INDEPENDENT = 0.2;

/** A part of a root, with its share of the root's width, and |f| at a point of it. */
interface Piece {
  readonly root: number;
  readonly map: CellMap;
  readonly scale: number;
  readonly place: Coordinates;
  readonly height: number;
}

const pointsAround = (dimension: number, reach: number): Coordinates[] =>
  grid(Array(dimension).fill([-0.83 * reach, 0.11 * reach, reach]));

class Search {
  constructor(
    private readonly problem: Problem,
    private readonly t: number,
  ) {}

  piece(root: number, map: CellMap, scale: number, point: Coordinates = INSIDE.slice(0, map.dimension)): Piece {
    const { materials, materialOf } = this.problem;
    const place = map.point(point);
    return {
      root,
      map,
      scale,
      place,
      height: Math.abs(materials[materialOf[root]].source.at(place, this.t)) || 0,
    };
  }

  split(pieces: readonly Piece[]): Piece[] {
    return pieces.flatMap(({ root, map, scale }) =>
      childMapsOf(this.problem.domain.roots.referenceCell(root)).map((child) =>
        this.piece(root, new CellMap(map.dimension).compose(map, child), scale / 2),
      ),
    );
  }

  /** The highest pieces, this many levels further down. */
  descend(pieces: Piece[], levels: number): Piece[] {
    const best = pieces.sort((a, b) => b.height - a.height).slice(0, KEPT[this.problem.domain.roots.dimension]);
    return levels === 0 ? best : this.descend(this.split(best), levels - 1);
  }

  /** A piece with the height that is usual at this many times its width from a peak. */
  away(peak: Piece, reach: number): Piece {
    const { root, map, scale } = peak;
    const around = pointsAround(map.dimension, reach).map((point) => this.piece(root, map, reach * scale, point));
    return around.sort((a, b) => a.height - b.height)[around.length >> 1];
  }

  /** In how many directions f falls off around a piece at its peak: 1 at a surface, 2 at a line and 3 at a point of a solid. */
  codimension({ root, map, scale }: Piece): number {
    const heightAt = (point: Coordinates): number => this.piece(root, map, scale, point).height;
    const normals: number[][] = [];
    for (const around of pointsAround(map.dimension, 2 ** ((DEEP - SHALLOW) / 2))) {
      const rises = around.map(
        (own, axis) => heightAt(around.with(axis, own + 0.5)) - heightAt(around.with(axis, own - 0.5)),
      );
      let rest = map.gradient(around, rises);
      const length = Math.hypot(...rest);
      for (const normal of normals) {
        const along = normal.reduce((sum, own, axis) => sum + own * rest[axis], 0);
        rest = rest.map((own, axis) => own - along * normal[axis]);
      }
      if (Math.hypot(...rest) > INDEPENDENT * length) normals.push(rest.map((own) => own / Math.hypot(...rest)));
    }
    return normals.length || map.dimension;
  }
}

/** A point near which the source is not square-integrable at time t. `size` is that of the solution, if known. */
export function sourceSingularity(problem: Problem, t: number, size: number): Coordinates | undefined {
  const { materials, materialOf } = problem;
  const { roots } = problem.domain;
  const search = new Search(problem, t);
  const varying = [...materialOf.keys()].filter((root) => materials[materialOf[root]].source.variesInSpace);
  if (varying.length === 0) return undefined;
  /** Whether f grows at least like r^−power between two pieces, and is more than the rounding in ∇·(a∇u). */
  const grows = (far: Piece, near: Piece, power: number): boolean => {
    const a = materials[materialOf[near.root]].diffusion.rows[0][0].at(near.place, t);
    const noise = (ROUNDING * a * size) / (roots.content(near.root) ** (2 / roots.dimension) * near.scale);
    return far.height > 0 && near.height > Math.max(noise, far.height * (far.scale / near.scale) ** power);
  };
  for (const root of varying.slice(0, MOST_CORNERS / 4)) {
    const map = roots.map(root);
    for (const corner of roots.referenceCell(root).corners) {
      const beside = (r: number): Piece =>
        search.piece(
          root,
          map,
          r,
          corner.map((x, axis) => x * (1 - r) + r * INSIDE[axis]),
        );
      if (grows(beside(2 ** -SHALLOW), beside(2 ** -DEEP), 0.495 * roots.dimension)) return map.point(corner);
    }
  }
  let pieces = varying.map((root) => search.piece(root, roots.map(root), 1));
  while (pieces.length < FIRST_PIECES) pieces = search.split(pieces);
  const shallow = search.descend(pieces, SHALLOW - 4);
  const deep = search.descend(shallow, DEEP - SHALLOW);
  if (roots.dimension === 3) {
    const [far, near] = [DEEP - SHALLOW + 3, 3].map((levels) => search.away(deep[0], 2 ** levels));
    return grows(far, near, 0.49 * search.codimension(deep[0])) ? deep[0].place : undefined;
  }
  // The highest piece may lie next to the singularity by chance; the last one's distance is about its size.
  const [far, near] = [shallow[KEPT[2] - 1], deep[KEPT[2] - 1]];
  const alongLine = near.height > 0.9 * deep[0].height;
  return grows(far, near, alongLine ? 0.495 : 0.97) ? deep[0].place : undefined;
}
