// The sections of MSH 2.0 to 2.2. Their counts are text even in a binary file.
import { type Contents, tagKey } from "./contents.js";
import type { Cursor, Numbers } from "./cursor.js";
import type { ElementType } from "./element-types.js";

export function format2(cursor: Cursor, numbers: Numbers, contents: Contents): Map<string, () => void> {
  const readInt = cursor.isBinary ? () => numbers.int() : () => cursor.size();

  function records(what: string, readSome: () => number): void {
    const announced = cursor.size();
    cursor.startBinary();
    let found = 0;
    while (numbers.continues(announced - found)) {
      found += readSome();
      numbers.endRecord();
    }
    contents.checkCount(what, announced, found);
  }

  function node(): number {
    contents.addNode(readInt(), numbers.double(), numbers.double(), numbers.double());
    return 1;
  }

  function parametricNode(): number {
    node();
    const dimension = numbers.int();
    numbers.int();
    if (dimension === 1 || dimension === 2) for (let k = 0; k < dimension; k++) numbers.double();
    return 1;
  }

  function element(tag: number, type: ElementType, tagCount: number): void {
    // A negative group only turns its elements round.
    const group = tagCount > 0 ? Math.abs(numbers.int()) : 0;
    for (let k = 1; k < tagCount; k++) numbers.int();
    contents.addElement(tag, type, group, readInt);
    if (group !== 0 && type.dimension > 0) contents.groups.set(tagKey(type.dimension, group), [group]);
  }

  function textElement(): number {
    element(readInt(), contents.elementType(readInt()), readInt());
    return 1;
  }

  function binaryElements(): number {
    const [type, count, tagCount] = [contents.elementType(readInt()), readInt(), readInt()];
    for (let k = 0; k < count; k++) element(readInt(), type, tagCount);
    return count;
  }

  return new Map([
    ["Nodes", () => records("nodes", node)],
    ["ParametricNodes", () => records("nodes", parametricNode)],
    ["Elements", () => records("elements", cursor.isBinary ? binaryElements : textElement)],
  ]);
}
