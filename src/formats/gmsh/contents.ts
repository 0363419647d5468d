// What a Gmsh file holds, whichever its version.
import { MAX_ROOTS } from "../../mesh/roots.js";
import type { Cursor } from "./cursor.js";
import { ELEMENT_TYPES, type ElementType } from "./element-types.js";

const MAX_NODES = 10_000_000;
/** Format 2 repeats an element for each of its groups. */
const MAX_ELEMENTS = 4 * MAX_ROOTS;

// biome-ignore format: ranges of type numbers
const VOLUME_TYPES = [[4, 7], [11, 14], [17, 19], [29, 33], [71, 75], [79, 83], [90, 132]];

export class Elements {
  readonly tags: number[] = [];
  /** The node tags of four corners each, padded with −1. */
  readonly corners: number[] = [];
  /** The physical group (format 2) or the entity (format 4) of each. */
  readonly owners: number[] = [];
  readonly types: ElementType[] = [];
  /** The tags of the nodes that are no corners, and where those of each element start. */
  readonly higher: number[] = [];
  readonly firstHigher: number[] = [];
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
    const type = ELEMENT_TYPES.get(number);
    if (type) return type;
    if (VOLUME_TYPES.some(([first, last]) => number >= first && number <= last)) {
      this.cursor.fail(
        "this is a volume mesh, and chronomesh solves in two dimensions; mesh a plane surface with gmsh -2",
      );
    }
    return this.cursor.fail(`element type ${number} is not a point, a line, a triangle or a quadrangle`);
  }

  addElement(tag: number, type: ElementType, owner: number, readNode: () => number): void {
    const { corners, nodes } = type;
    const list = corners > 2 ? this.cells : corners === 2 ? this.lines : undefined;
    list?.firstHigher.push(list.higher.length);
    for (let k = 0; k < nodes; k++) {
      const node = readNode();
      if (node < 0) this.cursor.fail(`element ${tag} names node ${node}`);
      (k < corners ? list?.corners : list?.higher)?.push(node);
    }
    if (!list) return;
    for (let k = corners; k < 4; k++) list.corners.push(-1);
    list.owners.push(owner);
    list.types.push(type);
    if (list.tags.push(tag) > MAX_ELEMENTS) this.cursor.fail(`there are more cells than the limit of ${MAX_ROOTS}`);
  }

  checkCount(what: string, announced: number, found: number): void {
    if (announced !== found) this.warnings.add(`the Gmsh file announces ${announced} ${what} but holds ${found}`);
  }
}
