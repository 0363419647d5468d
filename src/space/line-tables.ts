// The basis of a quad or a hexahedron along one axis, for sum factorisation. See src/kernels/space/factored.ts.
import type { Scope } from "../base/heap.js";
import type { KernelRecord } from "../base/kernel-types.js";
import { factorOf, transposed } from "../linear/kronecker.js";
import type { ReferenceCell } from "../mesh/reference-cell.js";
import type { Element } from "./element.js";
import { grid } from "./quadrature.js";

/** `line` is the element of the segment. */
export function lineTable(scope: Scope, line: Element, places: readonly number[]): KernelRecord<"LineTable"> {
  const jets = places.map((s) => line.jets([s]));
  const rows = [0, 1, 2].map((order) => jets.map((list) => list.map((jet) => jet[order])));
  const [values, slopes, bends] = rows.map((own) => factorOf(scope, own));
  const [valueTests, slopeTests] = [0, 1].map((order) => factorOf(scope, transposed(rows[order])));
  return scope.record("LineTable", { values, slopes, bends, valueTests, slopeTests });
}

/** An axis of a face, as a cube sees it: along which of its own it runs, and from where how far. */
export interface FaceAxis {
  readonly axis: number;
  readonly start: number;
  readonly length: number;
}

/** The axis that a face is square to, at which end of it it lies, and its own axes. */
export function frameOf(cube: ReferenceCell, face: number, orientation?: number, part?: number) {
  const { corners } = cube.faceCell;
  const normal = cube.faceNormal(face);
  const origin = cube.facePoint(face, corners[0], orientation, part);
  const axes = corners[0].map((_, own): FaceAxis => {
    const unit = corners[0].map((_, k) => Number(k === own));
    const tip = cube.facePoint(face, unit, orientation, part);
    const axis = tip.findIndex((x, k) => x !== origin[k]);
    return { axis, start: origin[axis], length: tip[axis] - origin[axis] };
  });
  const across = normal.findIndex((entry) => entry !== 0);
  return { across, end: origin[across], axes };
}

/** Where the lines of n coefficients start that cross a face, going through these axes forwards or backwards, the first fastest. */
export function lineStarts(n: number, axes: readonly { axis: number; backwards?: boolean }[]): number[] {
  const offsets = axes.map(({ axis, backwards }) =>
    Array.from({ length: n }, (_, i) => (backwards ? n - 1 - i : i) * n ** axis),
  );
  return grid(offsets).map((own) => own.reduce((sum, offset) => sum + offset));
}

/** For a face whose rule has these `places` along each of its axes. */
export function faceLines(
  scope: Scope,
  line: Element,
  { across, end, axes }: ReturnType<typeof frameOf>,
  places: readonly number[],
): KernelRecord<"FaceLines"> {
  const [first, second] = axes.map(({ start, length }) =>
    lineTable(
      scope,
      line,
      places.map((s) => start + s * length),
    ),
  );
  return scope.record("FaceLines", {
    starts: scope.copyI32(lineStarts(line.size, axes)),
    step: line.size ** across,
    ends: scope.copyF64(line.jets([end], 1).flat()),
    acrossJet: 1 + across,
    firstJet: 1 + axes[0].axis,
    secondJet: 1 + axes[axes.length - 1].axis,
    first,
    second,
  });
}
