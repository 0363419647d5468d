// Seeks a point or a line near which ∫ f² diverges, by splitting the pieces where f is greatest again and again.
import { CellMap, childMapsOf } from "../../mesh/cell-map.js";
import type { Coordinates } from "../../mesh/reference-cell.js";
import { SHAPES } from "../../mesh/shapes.js";
import type { Problem } from "../../problem/problem.js";
import type { Point } from "../../space/basis.js";

/** The search starts from about this many pieces, keeps the best few, and compares two depths. */
const FIRST_PIECES = 200;
const KEPT = 8;
const [SHALLOW, DEEP] = [14, 26];
/** Corners of roots, where singularities mostly lie, are looked at one by one up to this many. */
const MOST_CORNERS = 2000;
const ROUNDING = 1e-8;
/** A point of the reference cell on no line of the mesh. */
const INSIDE = [0.3183, 0.3466] as const;

/** A part of a root, with its share of the root's width, and |f| at a point of it. */
interface Piece {
  readonly root: number;
  readonly map: CellMap;
  readonly scale: number;
  readonly place: Point;
  readonly height: number;
}

class Search {
  constructor(
    private readonly problem: Problem,
    private readonly t: number,
  ) {}

  piece(root: number, map: CellMap, scale: number, point: Coordinates = INSIDE): Piece {
    const { materials, materialOf } = this.problem;
    const place = map.point(point);
    return {
      root,
      map,
      scale,
      place: place as [number, number],
      height: Math.abs(materials[materialOf[root]].source.at(place, this.t)) || 0,
    };
  }

  split(pieces: readonly Piece[]): Piece[] {
    return pieces.flatMap(({ root, map, scale }) =>
      childMapsOf(this.problem.domain.roots.referenceCell(root)).map((child) =>
        this.piece(root, new CellMap(2).compose(map, child), scale / 2),
      ),
    );
  }

  /** The highest pieces, this many levels further down. */
  descend(pieces: Piece[], levels: number): Piece[] {
    const best = pieces.sort((a, b) => b.height - a.height).slice(0, KEPT);
    return levels === 0 ? best : this.descend(this.split(best), levels - 1);
  }
}

/** A point near which the source is not square-integrable at time t. `size` is that of the solution, if known. */
export function sourceSingularity(problem: Problem, t: number, size: number): Point | undefined {
  const { materials, materialOf } = problem;
  const { roots } = problem.domain;
  const search = new Search(problem, t);
  const varying = [...materialOf.keys()].filter((root) => materials[materialOf[root]].source.variesInSpace);
  if (varying.length === 0) return undefined;
  /** Whether f grows at least like r^−power between two pieces, and is more than the rounding in ∇·(a∇u). */
  const grows = (far: Piece, near: Piece, power: number): boolean => {
    const a = materials[materialOf[near.root]].diffusion.rows[0][0].at(near.place, t);
    const noise = (ROUNDING * a * size) / (roots.content(near.root) * near.scale);
    return far.height > 0 && near.height > Math.max(noise, far.height * (far.scale / near.scale) ** power);
  };
  for (const root of varying.slice(0, MOST_CORNERS / 4)) {
    const map = new CellMap(2).setRoot(roots, root);
    for (const corner of SHAPES[roots.shape[root]].corners) {
      const beside = (r: number): Piece =>
        search.piece(
          root,
          map,
          r,
          corner.map((x, axis) => x * (1 - r) + r * INSIDE[axis]),
        );
      if (grows(beside(2 ** -SHALLOW), beside(2 ** -DEEP), 0.99)) return map.point(corner) as [number, number];
    }
  }
  let pieces = varying.map((root) => search.piece(root, new CellMap(2).setRoot(roots, root), 1));
  while (pieces.length < FIRST_PIECES) pieces = search.split(pieces);
  const shallow = search.descend(pieces, SHALLOW - 4);
  const deep = search.descend(shallow, DEEP - SHALLOW);
  // The highest piece may lie next to the singularity by chance; the last one's distance is about its size.
  const [far, near] = [shallow[KEPT - 1], deep[KEPT - 1]];
  const alongLine = near.height > 0.9 * deep[0].height;
  return grows(far, near, alongLine ? 0.495 : 0.97) ? deep[0].place : undefined;
}
