// The sections of MSH 4.1, and of 4.0, which orders a few things differently and has tags of type int.
import { type Contents, tagKey } from "./contents.js";
import type { Cursor, Numbers } from "./cursor.js";

export function format4(cursor: Cursor, numbers: Numbers, contents: Contents, isOld: boolean): Map<string, () => void> {
  const readTag = isOld ? () => numbers.int() : () => numbers.size();

  /** Grows as it reads, so that a false count runs into the end of the file and not out of memory. */
  function list(count: number, read: () => number): number[] {
    const values: number[] = [];
    while (values.length < count) values.push(read());
    return values;
  }
  const ints = (count: number): number[] => list(count, () => numbers.int());
  const skipDoubles = (count: number): void => {
    for (let k = 0; k < count; k++) numbers.double();
  };

  function entities(isPartitioned: boolean): void {
    cursor.startBinary();
    if (isPartitioned) {
      numbers.size();
      ints(2 * numbers.size());
    }
    list(4, () => numbers.size()).forEach((count, dimension) => {
      if (dimension === 3 && count > 0) contents.hasVolumes = true;
      for (let k = 0; k < count; k++) {
        const tag = numbers.int();
        const [parentDimension] = isPartitioned ? ints(2) : [dimension];
        if (isPartitioned) ints(numbers.size());
        skipDoubles(dimension === 0 && !isOld ? 3 : 6);
        // A negative group only turns its elements round.
        const groups = ints(numbers.size()).map(Math.abs);
        if (dimension > 0) ints(numbers.size());
        // An entity between partitions carries the groups of the one that it cuts.
        if (parentDimension === dimension) contents.groups.set(tagKey(dimension, tag), groups);
      }
    });
  }

  function blocks(
    what: string,
    readBlock: (dimension: number, entity: number, kind: number, count: number) => void,
  ): void {
    cursor.startBinary();
    const [blockCount, announced] = list(isOld ? 2 : 4, () => numbers.size());
    let found = 0;
    for (let block = 0; numbers.continues(blockCount - block); block++) {
      const [first, second, kind] = ints(3);
      const [dimension, entity] = isOld ? [second, first] : [first, second];
      const count = numbers.size();
      if (dimension < 0 || dimension > 3)
        cursor.fail(`a block of ${what} has dimension ${dimension}; a count above may be wrong`);
      readBlock(dimension, entity, kind, count);
      found += count;
    }
    contents.checkCount(what, announced, found);
  }

  function nodes(dimension: number, _entity: number, parametric: number, count: number): void {
    const tags = isOld ? [] : list(count, readTag);
    for (let k = 0; k < count; k++) {
      contents.addNode(isOld ? readTag() : tags[k], numbers.double(), numbers.double(), numbers.double());
      if (parametric) skipDoubles(dimension);
      numbers.endRecord();
    }
  }

  function elements(_dimension: number, entity: number, typeNumber: number, count: number): void {
    if (count === 0) return;
    const type = contents.elementType(typeNumber);
    for (let k = 0; k < count; k++) {
      contents.addElement(readTag(), type, entity, readTag);
      numbers.endRecord();
    }
  }

  return new Map([
    ["Entities", () => entities(false)],
    ["PartitionedEntities", () => entities(true)],
    ["Nodes", () => blocks("nodes", nodes)],
    ["Elements", () => blocks("elements", elements)],
  ]);
}
