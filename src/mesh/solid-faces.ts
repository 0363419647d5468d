// Pairs the sides of a solid's roots that have the same vertices.

import { InputError } from "../base/errors.js";
import { areSame } from "./reference-cell.js";
import { type CellName, overlapError } from "./root-checks.js";
import type { RootMesh } from "./root-mesh.js";
import { BOUNDARY, NONE } from "./sides.js";

function scramble(vertex: number): number {
  const once = Math.imul(vertex + 1, 0x9e3779b1);
  return Math.imul(once ^ (once >>> 15), 0x85ebca6b) >>> 3;
}

export function matchFaces(roots: RootMesh, name: CellName): Pick<RootMesh, "neighbours" | "orientations"> {
  const { topology, corners } = roots;
  const { faces, faceCell } = roots.referenceCell(0);
  const turns = faceCell.orientations.map((map) =>
    faceCell.corners.map((own) => faceCell.corners.findIndex((other) => areSame(other, map.apply(own)))),
  );
  const [count, inverses] = [
    faceCell.corners.length,
    turns.map((turn) => turns.findIndex((back) => turn.every((place, k) => back[place] === k))),
  ];
  const vertexOf = (side: number, k: number): number =>
    corners[topology.sideOf(topology.cellOfSide(side), faces[topology.faceOfSide(side)][k])];
  /** Where the vertices of one side stand among those of another, as the digits of a number; −1 if one is missing. */
  const placesIn = (side: number, other: number): number => {
    let digits = 0;
    for (let k = 0; k < count; k++) {
      let place = count - 1;
      while (place >= 0 && vertexOf(other, place) !== vertexOf(side, k)) place--;
      if (place < 0) return -1;
      digits = count * digits + place;
    }
    return digits;
  };
  const codes = turns.map((turn) => turn.reduce((digits, place) => count * digits + place));
  const [neighbours, orientations] = [new Int32Array(corners.length).fill(BOUNDARY), new Uint8Array(corners.length)];
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * faces.length * roots.count))).fill(NONE);
  for (let root = 0; root < roots.count; root++) {
    for (let side = topology.sideOf(root, 0), end = side + faces.length; side < end; side++) {
      let slot = 0;
      for (let k = 0; k < count; k++) slot = (slot + scramble(vertexOf(side, k))) & (slots.length - 1);
      while (slots[slot] !== NONE && placesIn(side, slots[slot]) < 0) slot = (slot + 1) & (slots.length - 1);
      const other = slots[slot];
      if (other === NONE) {
        slots[slot] = side;
        continue;
      }
      const orientation = codes.indexOf(placesIn(side, other));
      if (orientation < 0) {
        const both = `${name(topology.cellOfSide(other))} and ${name(root)}`;
        throw new InputError(`nonmatching cells: ${both} share the corners of a face, but join them by other edges`);
      }
      // Two cells on opposite sides of a face run around it in opposite senses, so a third overlaps one of them.
      const [first, second] = turns[orientation];
      const rival = second === (first + 1) % count ? other : neighbours[other];
      if (rival !== BOUNDARY) throw overlapError(roots, root, topology.cellOfSide(rival), name);
      neighbours[side] = other;
      neighbours[other] = side;
      orientations[side] = orientation;
      orientations[other] = inverses[orientation];
    }
  }
  return { neighbours, orientations };
}
