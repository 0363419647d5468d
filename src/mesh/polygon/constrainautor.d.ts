// The package gives its CommonJS sources as its types, and they do not compile under our settings. See `paths` in tsconfig.json.
export default class Constrainautor {
  constructor(triangulation: Record<"coords" | "triangles" | "halfedges" | "hull", ArrayLike<number>>);
  constrainOne(from: number, to: number): number;
  delaunify(deep: boolean): this;
}
