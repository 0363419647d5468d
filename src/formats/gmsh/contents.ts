// What a Gmsh file holds, whichever its version.
import { MAX_ROOTS } from "../../mesh/roots.js";
import type { Cursor } from "./cursor.js";

const MAX_NODES = 10_000_000;
/** Format 2 repeats an element for each of its groups. */
const MAX_ELEMENTS = 4 * MAX_ROOTS;

export interface ElementType {
  readonly corners: number;
  readonly nodes: number;
}

// biome-ignore format: tables read best in rows
/** By number of corners, the nodes of each type: orders 1 to 10, complete and incomplete. Corners come first. */
const NODES: Record<number, Record<number, number>> = {
  1: { 15: 1 },
  2: { 1: 2, 8: 3, 26: 4, 27: 5, 28: 6, 62: 7, 63: 8, 64: 9, 65: 10, 66: 11 },
  3: { 2: 3, 9: 6, 21: 10, 23: 15, 25: 21, 42: 28, 43: 36, 44: 45, 45: 55, 46: 66,
       20: 9, 22: 12, 24: 15, 52: 18, 53: 21, 54: 24, 55: 27, 56: 30 },
  4: { 3: 4, 10: 9, 36: 16, 37: 25, 38: 36, 47: 49, 48: 64, 49: 81, 50: 100, 51: 121,
       16: 8, 39: 12, 40: 16, 41: 20, 57: 24, 58: 28, 59: 32, 60: 36, 61: 40 },
};
const TYPES = new Map(
  Object.entries(NODES).flatMap(([corners, types]) =>
    Object.entries(types).map(([type, nodes]): [number, ElementType] => [+type, { corners: +corners, nodes }]),
  ),
);
// biome-ignore format: ranges of type numbers
const VOLUME_TYPES = [[4, 7], [11, 14], [17, 19], [29, 33], [71, 75], [79, 83], [90, 132]];

export class Elements {
  readonly tags: number[] = [];
  /** The node tags of four corners each, padded with −1. */
  readonly corners: number[] = [];
  /** The physical group (format 2) or the entity (format 4) of each. */
  readonly owners: number[] = [];
}

/** Lines have dimension 1 and cells 2. */
export const tagKey = (dimension: number, tag: number): string => `${dimension} ${tag}`;

export class Contents {
  readonly nodeIndex = new Map<number, number>();
  /** x, y, z of each node. */
  readonly coordinates: number[] = [];
  readonly lines = new Elements();
  readonly cells = new Elements();
  /** Both by `tagKey`: the names of physical groups, and the groups of each owner of elements. */
  readonly names = new Map<string, string>();
  readonly groups = new Map<string, number[]>();
  readonly warnings = new Set<string>();

  constructor(private readonly cursor: Cursor) {}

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
    const type = TYPES.get(number);
    if (type) return type;
    if (VOLUME_TYPES.some(([first, last]) => number >= first && number <= last)) {
      this.cursor.fail(
        "this is a volume mesh, and chronomesh solves in two dimensions; mesh a plane surface with gmsh -2",
      );
    }
    return this.cursor.fail(`element type ${number} is not a point, a line, a triangle or a quadrangle`);
  }

  addElement(tag: number, { corners, nodes }: ElementType, owner: number, readNode: () => number): void {
    const list = corners > 2 ? this.cells : corners === 2 ? this.lines : undefined;
    for (let k = 0; k < nodes; k++) {
      const node = readNode();
      if (node < 0) this.cursor.fail(`element ${tag} names node ${node}`);
      if (k < corners) list?.corners.push(node);
    }
    if (!list) return;
    for (let k = corners; k < 4; k++) list.corners.push(-1);
    list.owners.push(owner);
    if (list.tags.push(tag) > MAX_ELEMENTS) this.cursor.fail(`there are more cells than the limit of ${MAX_ROOTS}`);
    if (corners > 2 && nodes > corners) {
      this.warnings.add("cells of second or higher order are read by their corners, so curved edges become straight");
    }
  }

  checkCount(what: string, announced: number, found: number): void {
    if (announced !== found) this.warnings.add(`the Gmsh file announces ${announced} ${what} but holds ${found}`);
  }
}
