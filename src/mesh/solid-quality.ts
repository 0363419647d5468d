import type { MeshQuality } from "./quality.js";
import { distance, longestEdge } from "./root-geometry.js";
import type { RootMesh } from "./root-mesh.js";
import { cornersOfSide, cross, dot, norm, solidThickness, spanOf } from "./solid-geometry.js";

/** Of the straight cells through the corners. The angles are those between faces; the aspect is 1 for a cube or a regular tetrahedron. */
export function solidQuality(roots: RootMesh): Omit<MeshQuality, "triangles" | "quads" | "curved" | "area"> {
  const { edges, faces, isSimplex } = roots.referenceCell(0);
  const facesAt = edges.map((ends) =>
    [...faces.keys()].filter((face) => ends.every((end) => faces[face].includes(end))),
  );
  let [minAngle, maxAngle, maxAspect, minEdge, maxEdge] = [180, 0, 0, Infinity, 0];
  for (let root = 0; root < roots.count; root++) {
    const [corners, longest] = [roots.cornersOf(root), longestEdge(roots, root)];
    const normals = roots.sidesOf(root).map((side) => spanOf(cornersOfSide(roots, side)));
    for (const [edge, [from, to]] of edges.entries()) {
      const [a, b] = facesAt[edge].map((face) => normals[face]);
      const angle = (Math.atan2(norm(cross(a, b)), -dot(a, b)) * 180) / Math.PI;
      minAngle = Math.min(minAngle, angle);
      maxAngle = Math.max(maxAngle, angle);
      minEdge = Math.min(minEdge, distance(roots, corners[from], corners[to]));
    }
    maxEdge = Math.max(maxEdge, longest);
    maxAspect = Math.max(maxAspect, ((isSimplex ? Math.sqrt(2 / 3) : 1) * longest) / solidThickness(roots, root));
  }
  return { minAngle, maxAngle, maxAspect, minEdge, maxEdge };
}
