import { Roots, Roots3 } from "../../src/mesh/index.js";
import { uniformForest } from "../../src/mesh/mesh.js";

/** A seeded generator of numbers in [0, 1). */
export function seeded(seed) {
  let state = (Math.imul(seed, 0x9e3779b1) | 1) >>> 0;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

export const rotated = (cell, turns) => cell.map((_, i) => cell[(i + turns) % cell.length]);

/** The unit square as a shaken grid of triangles and quads, each starting anywhere and running either way. */
export function randomDomain(random, { n = 3, shake = 0.3, quads = 0.5 } = {}) {
  const vertices = [];
  const cells = [];
  const shaken = (i) => (i + (i > 0 && i < n ? shake * (random() - 0.5) : 0)) / n;
  for (let j = 0; j <= n; j++) for (let i = 0; i <= n; i++) vertices.push([shaken(i), shaken(j)]);
  const add = (cell) => cells.push(rotated(random() < 0.5 ? cell : cell.reverse(), Math.floor(4 * random())));
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < n; i++) {
      const low = j * (n + 1) + i;
      const [a, b, c, d] = rotated([low, low + 1, low + n + 2, low + n + 1], Math.floor(2 * random()));
      if (random() < quads) add([a, b, c, d]);
      else
        for (const cell of [
          [a, b, c],
          [a, c, d],
        ])
          add(cell);
    }
  }
  return { vertices, cells };
}

export function randomRoots(random, options) {
  const { vertices, cells } = randomDomain(random, options);
  return Roots.fromCells(vertices, cells);
}

/** The unit cube as a shaken grid of one shape, each cell listed in any of its symmetries, mirrored ones too. */
export function randomSolidDomain(random, shape, { n = 2, shake = 0.3 } = {}) {
  const grid = Roots3.box([0, 0, 0, 1, 1, 1], n, n, n, shape);
  const { corners, orientations } = grid.referenceCell(0);
  const vertices = Array.from({ length: (n + 1) ** 3 }, (_, vertex) =>
    grid.vertex(vertex).map((own) => own + (own > 0 && own < 1 ? (shake * (random() - 0.5)) / n : 0)),
  );
  const cells = Array.from({ length: grid.count }, (_, root) => {
    const symmetry = orientations[Math.floor(random() * orientations.length)];
    return corners.map((own) => grid.cornersOf(root)[corners.map(String).indexOf(String(symmetry.apply(own)))]);
  });
  return { vertices, cells };
}

export function randomSolidRoots(random, shape, options) {
  const { vertices, cells } = randomSolidDomain(random, shape, options);
  return Roots3.fromCells(vertices, cells);
}

/** Refines here and there, and offers one half of the domain for merging. */
export function randomMarks(random, mesh) {
  const side = random() < 0.5;
  const chance = Math.min(0.3, (mesh.dimension === 2 ? 8 : 2) / mesh.cellCount);
  return Int8Array.from({ length: mesh.cellCount }, (_, cell) => {
    if (random() < chance) return random() < 0.2 ? 2 : 1;
    return mesh.corners(cell)[0][0] < 0.5 === side ? -1 - Math.floor(2 * random()) : 0;
  });
}

export function randomMesh(random, roots, rounds = 3) {
  let mesh = uniformForest(roots);
  for (let round = 0; round < rounds; round++) mesh = mesh.adapt(randomMarks(random, mesh)).mesh;
  return mesh;
}
