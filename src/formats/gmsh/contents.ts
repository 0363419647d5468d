// What a Gmsh file holds, whichever its version.
import { InputError } from "../../base/errors.js";
import { MAX_ROOTS } from "../../mesh/roots.js";
import type { Cursor } from "./cursor.js";
import { ELEMENT_TYPES, type ElementType, isPrism, isPyramid } from "./element-types.js";

const MAX_NODES = 10_000_000;
/** Format 2 repeats an element for each of its groups. */
const MAX_ELEMENTS = 4 * MAX_ROOTS;

export const ONLY_HEXAHEDRA = "set Mesh.SubdivisionAlgorithm = 2 to split every cell into hexahedra";

export class Elements {
  readonly tags: number[] = [];
  /** The node tags of `width` corners each, padded with −1. */
  readonly corners: number[] = [];
  /** The physical group (format 2) or the entity (format 4) of each. */
  readonly owners: number[] = [];
  readonly types: ElementType[] = [];
  /** The tags of the nodes that are no corners, and where those of each element start. */
  readonly higher: number[] = [];
  readonly firstHigher: number[] = [];

  constructor(readonly width: number) {}
}

export const tagKey = (dimension: number, tag: number): string => `${dimension} ${tag}`;

export class Contents {
  readonly nodeIndex = new Map<number, number>();
  /** x, y, z of each node. */
  readonly coordinates: number[] = [];
  /** By their dimension. */
  readonly elements = [1, 2, 4, 8].map((width) => new Elements(width));
  /** Whether the model has volumes, meshed or not. Format 2 does not say. */
  hasVolumes = false;
  /** Both by `tagKey`: the names of physical groups, and the groups of each owner of elements. */
  readonly names = new Map<string, string>();
  readonly groups = new Map<string, number[]>();
  readonly warnings = new Set<string>();

  constructor(private readonly cursor: Cursor) {}

  get dimension(): 2 | 3 {
    return this.elements[3].tags.length > 0 ? 3 : 2;
  }

  get cells(): Elements {
    return this.elements[this.dimension];
  }

  addNode(tag: number, x: number, y: number, z: number): void {
    const known = this.nodeIndex.get(tag);
    if (known !== undefined) {
      if ([x, y, z].every((value, axis) => value === this.coordinates[3 * known + axis])) return;
      this.cursor.fail(`node ${tag} is given twice, at different places`);
    }
    if (this.nodeIndex.size === MAX_NODES) this.cursor.fail(`there are more nodes than the limit of ${MAX_NODES}`);
    this.nodeIndex.set(tag, this.nodeIndex.size);
    this.coordinates.push(x, y, z);
  }

  elementType(number: number): ElementType {
    const type = ELEMENT_TYPES.get(number);
    if (type) return type;
    if (isPrism(number) || isPyramid(number)) {
      const [shapes, advice] = isPrism(number)
        ? ["prisms", "leave Recombine out of Extrude to get tetrahedra"]
        : ["pyramids", "leave out Recombine, Mesh.RecombineAll and QuadTri to get tetrahedra"];
      throw new InputError(
        `the Gmsh mesh has ${shapes}, and a solid needs all tetrahedra or all hexahedra; ${advice}, or ${ONLY_HEXAHEDRA}`,
      );
    }
    return this.cursor.fail(
      `element type ${number} is not a point, a line, a triangle, a quadrangle, a tetrahedron or a hexahedron`,
    );
  }

  addElement(tag: number, type: ElementType, owner: number, readNode: () => number): void {
    const { dimension, corners, nodes } = type;
    const list = dimension > 0 ? this.elements[dimension] : undefined;
    list?.firstHigher.push(list.higher.length);
    for (let k = 0; k < nodes; k++) {
      const node = readNode();
      if (node < 0) this.cursor.fail(`element ${tag} names node ${node}`);
      (k < corners ? list?.corners : list?.higher)?.push(node);
    }
    if (!list) return;
    for (let k = corners; k < list.width; k++) list.corners.push(-1);
    list.owners.push(owner);
    list.types.push(type);
    if (list.tags.push(tag) > MAX_ELEMENTS) this.cursor.fail(`there are more cells than the limit of ${MAX_ROOTS}`);
  }

  checkCount(what: string, announced: number, found: number): void {
    if (announced !== found) this.warnings.add(`the Gmsh file announces ${announced} ${what} but holds ${found}`);
  }
}
