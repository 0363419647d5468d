import type { KernelRecord } from "../../base/kernel-types.js";
import { memo } from "../../base/memo.js";
import { factorOf, rowsOf, transposed } from "../../linear/kronecker.js";
import { WHOLE } from "../../mesh/reference-cell.js";
import { SEGMENT_CELL } from "../../mesh/shapes.js";
import { CUBE } from "../../mesh/topology.js";
import { Element } from "../../space/element.js";
import { frameOf, lineStarts } from "../../space/line-tables.js";
import type { Discretisation } from "../discretisation.js";
import type { RunContext } from "../run-context.js";

/** The ways in which a box can see a neighbour, each made when first asked for. See `NeighbourView` in the kernels. */
const viewsOf = memo(({ scope, problem, tables }: RunContext) => {
  const { shapes, subfaces, mostOrientations, sidesPerCell } = problem.domain.roots.topology;
  const [cube, line] = [shapes[CUBE], Element.of(SEGMENT_CELL, tables.degree)];
  const n = line.size;
  const known = new Uint8Array(2 * sidesPerCell ** 2 * mostOrientations * (1 + subfaces));
  const views = scope.list<KernelRecord<"NeighbourView">>([], known.length);
  const toHalves = line.toChild.map(rowsOf);
  const [gathers, spreads] = [toHalves.map(transposed), toHalves].map((halves) =>
    halves.map((rows) => factorOf(scope, rows)),
  );
  const make = (left: number, right: number, orientation: number, part: number, side: number) => {
    const frames = [frameOf(cube, left), frameOf(cube, right, orientation, part)];
    const [own, other] = [frames[side], frames[1 - side]];
    const axes = own.axes
      .map(({ axis, length }, k) => {
        const [theirs, coarse] = [other.axes[k], frames[1].axes[k]];
        const [backwards, isUpper] = [length * theirs.length < 0, coarse.start + coarse.length / 2 > 0.5];
        const half = side ? gathers[Number(isUpper)] : spreads[Number(isUpper !== backwards)];
        return { ownAxis: axis, axis: theirs.axis, backwards, half: part === WHOLE ? undefined : half };
      })
      .sort((a, b) => a.ownAxis - b.ownAxis);
    const shares = [1, part === WHOLE ? 1 : 1 / subfaces];
    return scope.record("NeighbourView", {
      starts: scope.copyI32(lineStarts(n, axes)),
      step: n ** other.across,
      first: axes[0].half,
      second: axes[1]?.half,
      ownShare: shares[side],
      otherShare: shares[1 - side],
    });
  };
  /** From one `side` of a face between these faces of the cube. */
  const find = (left: number, right: number, orientation: number, part: number, side: number): number => {
    const index = 2 * (((left * sidesPerCell + right) * mostOrientations + orientation) * (1 + subfaces) + part) + side;
    if (known[index] === 0) views.set(index, make(left, right, orientation, part, side));
    known[index] = 1;
    return index;
  };
  const slots = cube.faces.map((_, face) => 2 * frameOf(cube, face).across + frameOf(cube, face).end);
  return { views, find, slots };
});

/** Which sides of boxes meet, numbered as in `BoxForm` of the kernels: `sides` has the left and the right one of each face. */
export const neighboursOf = memo(({ scope, context, mesh }: Discretisation) => {
  const [{ views, find, slots }, { topology }] = [viewsOf(context), mesh];
  const { left, right, orientation, part, count, boundaryCount } = mesh.faces;
  const sides = new Int32Array(2 * count);
  const sideStart = scope.i32(slots.length * mesh.cellCount + 2).fill(0);
  for (let k = 0; k < 2 * count; k++) {
    const side = (k & 1 ? right : left)[k >> 1];
    sides[k] = side < 0 ? -1 : slots.length * topology.cellOfSide(side) + slots[topology.faceOfSide(side)];
    if (k >= 2 * boundaryCount) sideStart[sides[k] + 2]++;
  }
  for (let side = 2; side < sideStart.length; side++) sideStart[side] += sideStart[side - 1];
  const [otherSide, viewOf] = [0, 1].map(() => scope.i32(2 * (count - boundaryCount)));
  for (let k = 2 * boundaryCount; k < 2 * count; k++) {
    const face = k >> 1;
    const entry = sideStart[sides[k] + 1]++;
    const leftFace = topology.faceOfSide(left[face]);
    otherSide[entry] = sides[k ^ 1];
    viewOf[entry] = find(leftFace, topology.faceOfSide(right[face]), orientation[face], part[face], k & 1);
  }
  return { sides, sideStart, otherSide, viewOf, views };
});
