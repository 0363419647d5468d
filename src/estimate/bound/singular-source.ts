// Seeks a point or a line near which ∫ f² diverges, by splitting the pieces where f is greatest again and again.
import { MAP_SIZE, mapPoint, writeRootMap } from "../../mesh/geometry.js";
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

/** The part (ξ, η) + scale · cell of a root, with |f| at a point of it. */
interface Piece {
  readonly root: number;
  readonly xi: number;
  readonly eta: number;
  readonly scale: number;
  readonly place: Point;
  readonly height: number;
}

class Search {
  private readonly map = new Float64Array(MAP_SIZE);
  private mapped = -1;

  constructor(
    private readonly problem: Problem,
    private readonly t: number,
  ) {}

  piece(root: number, xi: number, eta: number, scale: number): Piece {
    const { domain, materials, materialOf } = this.problem;
    if (this.mapped !== root) writeRootMap(domain.roots, root, this.map);
    this.mapped = root;
    const place = mapPoint(this.map, 0, xi + scale * INSIDE[0], eta + scale * INSIDE[1]);
    return {
      root,
      xi,
      eta,
      scale,
      place,
      height: Math.abs(materials[materialOf[root]].source.at(...place, this.t)) || 0,
    };
  }

  split(pieces: readonly Piece[]): Piece[] {
    return pieces.flatMap(({ root, xi, eta, scale }) =>
      SHAPES[this.problem.domain.roots.shape[root]].children.map(([x, y, factor]) =>
        this.piece(root, xi + scale * x, eta + scale * y, scale * factor),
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
    const a = materials[materialOf[near.root]].diffusion.xx.at(...near.place, t);
    const noise = (ROUNDING * a * size) / (roots.area(near.root) * Math.abs(near.scale));
    return far.height > 0 && near.height > Math.max(noise, far.height * Math.abs(far.scale / near.scale) ** power);
  };
  for (const root of varying.slice(0, MOST_CORNERS / 4)) {
    for (const [xi, eta] of SHAPES[roots.shape[root]].reference) {
      const [far, near] = [2 ** -SHALLOW, 2 ** -DEEP].map((r) => search.piece(root, xi * (1 - r), eta * (1 - r), r));
      if (grows(far, near, 0.99)) return mapPointOf(problem, root, xi, eta);
    }
  }
  let pieces = varying.map((root) => search.piece(root, 0, 0, 1));
  while (pieces.length < FIRST_PIECES) pieces = search.split(pieces);
  const shallow = search.descend(pieces, SHALLOW - 4);
  const deep = search.descend(shallow, DEEP - SHALLOW);
  // The highest piece may lie next to the singularity by chance; the last one's distance is about its size.
  const [far, near] = [shallow[KEPT - 1], deep[KEPT - 1]];
  const alongLine = near.height > 0.9 * deep[0].height;
  return grows(far, near, alongLine ? 0.495 : 0.97) ? deep[0].place : undefined;
}

function mapPointOf({ domain }: Problem, root: number, xi: number, eta: number): Point {
  const map = new Float64Array(MAP_SIZE);
  writeRootMap(domain.roots, root, map);
  return mapPoint(map, 0, xi, eta);
}
