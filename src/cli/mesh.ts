import { InputError } from "../base/errors.js";
import { figure } from "../base/figures.js";
import { MAX_GMSH_BYTES, readGmsh } from "../formats/gmsh/index.js";
import { domainFromSource } from "../formats/problem-source.js";
import { meshQuality, sideLength } from "../mesh/quality.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { Roots } from "../mesh/roots.js";
import { solidQuality } from "../mesh/solid-quality.js";
import { loadSource } from "../node/load-problem.js";
import { readInput } from "../node/read-input.js";
import { counted, formatCount } from "../plot/text.js";
import type { Domain } from "../problem/problem.js";
import { productRule } from "../space/quadrature.js";
import { type Outcome, warn } from "./execute.js";
import type { SharedOptions } from "./options.js";
import { table } from "./text.js";

export async function main(path: string, { set }: SharedOptions): Promise<Outcome> {
  const isMesh = /\.msh\d*$/i.test(path);
  if (isMesh && set) throw new InputError(`changes a problem file, and ${path} is a mesh`, "--set");
  const domain = isMesh
    ? readGmsh(await readInput(path, MAX_GMSH_BYTES))
    : domainFromSource(await loadSource(path, set));
  for (const warning of domain.warnings) warn(warning);
  const facts = describe(domain);
  return { json: asJson(facts), text: asText(facts) };
}

/** By dimension: what the size of a cell, a side and the size of a side are called, and the shapes in the singular and plural. */
const WORDS = {
  2: {
    content: "area",
    side: "edge",
    measure: "length",
    shapes: [
      ["triangle", "triangles"],
      ["quad", "quads"],
    ],
  },
  3: {
    content: "volume",
    side: "face",
    measure: "area",
    shapes: [
      ["tetrahedron", "tetrahedra"],
      ["hexahedron", "hexahedra"],
    ],
  },
};
/** The Gauss points along each direction of a face that is not affine. */
const FACE_POINTS = 8;

function faceArea(roots: RootMesh, side: number): number {
  const [root, face] = [roots.topology.cellOfSide(side), roots.topology.faceOfSide(side)];
  const [map, shape] = [roots.map(root), roots.referenceCell(root)];
  const { points, weights } = productRule(map.isAffine ? 1 : FACE_POINTS, shape.isSimplex, 2);
  const normal = shape.faceNormal(face);
  return points.reduce((sum, own, k) => {
    const point = shape.facePoint(face, own);
    return sum + weights[k] * map.determinant(point) * Math.hypot(...map.gradient(point, normal));
  }, 0);
}

function describe({ roots, regions, boundaries, warnings }: Domain<RootMesh>) {
  const ofSides = (sides: Int32Array) => ({
    count: sides.length,
    size: sides.reduce(
      (sum, side) => sum + (roots instanceof Roots ? sideLength(roots, side) : faceArea(roots, side)),
      0,
    ),
  });
  const ofCells = (cells: Int32Array) => ({
    count: cells.length,
    size: cells.reduce((sum, root) => sum + roots.content(root), 0),
  });
  const named = new Set([...boundaries.values()].flatMap((sides) => [...sides]));
  const { minAngle, maxAngle, maxAspect, minEdge, maxEdge } =
    roots instanceof Roots ? meshQuality(roots) : solidQuality(roots);
  return {
    words: WORDS[roots.dimension],
    whole: ofCells(Int32Array.from(roots.shape.keys())),
    shapes: [0, 1].map((shape) => roots.shape.filter((own) => own === shape).length),
    curved: roots.bends?.filter(Boolean).length ?? 0,
    box: roots.boundingBox(),
    regions: Array.from(regions, ([name, cells]) => ({ name, ...ofCells(cells) })),
    boundaries: Array.from(boundaries, ([name, sides]) => ({ name, ...ofSides(sides) })),
    unnamed: { name: "(no name)", ...ofSides(roots.boundarySides().filter((side) => !named.has(side))) },
    quality: { minAngle, maxAngle, maxAspect, minEdge, maxEdge },
    warnings,
  };
}
type Facts = ReturnType<typeof describe>;

function asJson({ words, whole, shapes, curved, box, regions, boundaries, unnamed, quality, warnings }: Facts) {
  const ofCells = ({ count, size }: Facts["whole"]) => ({ cells: count, [words.content]: size });
  const ofSides = ({ count, size }: Facts["whole"]) => ({ [`${words.side}s`]: count, [words.measure]: size });
  return {
    cells: whole.count,
    ...Object.fromEntries(words.shapes.map(([, plural], shape) => [plural, shapes[shape]])),
    curved,
    [words.content]: whole.size,
    boundingBox: box,
    regions: Object.fromEntries(regions.map((region) => [region.name, ofCells(region)])),
    boundaries: Object.fromEntries(boundaries.map((boundary) => [boundary.name, ofSides(boundary)])),
    unnamedBoundary: ofSides(unnamed),
    quality,
    warnings,
  };
}

function asText({ words, whole, shapes, curved, box, regions, boundaries, unnamed, quality }: Facts): string {
  const rows = (parts: Facts["regions"], item: string, measure: string): string[] =>
    table(parts.map(({ name, count, size }) => [name, counted(count, item), `${measure} ${figure(size, 6)}`]));
  const kinds = words.shapes
    .map(([one, many], k) => `${formatCount(shapes[k])} ${shapes[k] === 1 ? one : many}`)
    .join(", ");
  const ranges = box.slice(box.length / 2).map((high, axis) => `[${figure(box[axis], 6)}, ${figure(high, 6)}]`);
  return [
    `${counted(whole.count, "cell")} (${kinds}${curved > 0 ? `; ${formatCount(curved)} curved` : ""}) of ${words.content} ${figure(whole.size, 10)}, within ${ranges.join(" × ")}`,
    regions.length > 0 ? "regions:" : "regions: none",
    ...rows(regions, "cell", words.content),
    "boundaries:",
    ...rows(unnamed.count > 0 ? [...boundaries, unnamed] : boundaries, words.side, words.measure),
    "quality:",
    ...table([
      ["angles", `${figure(quality.minAngle, 3)}° to ${figure(quality.maxAngle, 3)}°`],
      ["aspect ratio", `at most ${figure(quality.maxAspect, 3)}`],
      ["edge lengths", `${figure(quality.minEdge, 3)} to ${figure(quality.maxEdge, 3)}`],
    ]),
  ].join("\n");
}
