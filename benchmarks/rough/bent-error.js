// The error of a step on curved solids, by a rule of its own. The Jacobian and ∇u come from differences, and it checks that cells
// meet. σ̌ takes a third of the trace of a, at its least, which gives a lower bound.
import { gaussRule } from "./quadrature.js";
import { blendAt, nodesOf, overStep } from "./true-error.js";

const AXES = [0, 1, 2];
const STEP = 1e-5;

const minus = (a, b) => a.map((own, axis) => own - b[axis]);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

/** Points and weights on the cube, or on the simplex that it collapses to. */
function ruleOn({ dimension, isSimplex }, count) {
  let rule = [[[], 1]];
  for (let axis = 0; axis < dimension; axis++) {
    rule = rule.flatMap(([point, weight]) =>
      gaussRule(count).map(([s, own]) => {
        const left = isSimplex ? 1 - s : 1;
        return [[...point.map((below) => below * left), s], weight * own * left ** axis];
      }),
    );
  }
  return rule;
}

/** The derivatives of a function with values in space, along each of its arguments. */
const slopesOf = (image, point) =>
  point.map((own, k) =>
    minus(image(point.with(k, own + STEP)), image(point.with(k, own - STEP))).map((gap) => gap / (2 * STEP)),
  );

/** From a cell's reference coordinates to those of the coarser cell that holds it. */
function intoHolder(mesh, cell, coarse, holder) {
  const parts = 2 ** (mesh.level[cell] - coarse.level[holder]);
  if (parts === 1) return (point) => point;
  const inside = [0.2, 0.2, 0.2];
  const [origin, ...ends] = [inside, ...AXES.map((axis) => inside.with(axis, 0.4))].map(
    (point) => coarse.find(mesh.point(cell, ...point)).point,
  );
  const columns = ends.map((end) => minus(end, origin).map((own) => Math.round(5 * own * parts) / parts));
  return (point) => origin.map((own, axis) => columns.reduce((sum, by, k) => sum + by[axis] * (point[k] - 0.2), own));
}

/** ∫ |||u − U|||² dt over a step, or |||u − U|||² of a steady problem. `extra` adds points to every rule. */
export function bentErrorSquare(truth, step, commonRefinement, extra = 0) {
  const nodes = nodesOf(truth, step);
  const { mesh } = commonRefinement(nodes[0].field.mesh, step.field.mesh);
  const holders = nodes.map(({ field }) => ({ field, inFirst: commonRefinement(field.mesh, mesh).inFirst }));
  const [shape, count] = [mesh.referenceCell(0), step.field.degree + 3 + extra];
  const cells = Array.from(mesh.level, (_, cell) => {
    const image = (point) => mesh.point(cell, ...point);
    const views = holders.map(({ field, inFirst }) => intoHolder(mesh, cell, field.mesh, inFirst[cell]));
    const read = (what, point) =>
      holders.map(({ field, inFirst }, j) => field[what](inFirst[cell], ...views[j](point)));
    const corners = mesh.corners(cell);
    return {
      ...{ image, read, material: truth.materialAt(image(shape.centre)), least: 0 },
      h: Math.max(...corners.flatMap((from) => corners.map((to) => Math.hypot(...minus(from, to))))),
      samples: ruleOn(shape, count).map(([point, weight]) => {
        const [a, b, c] = slopesOf(image, point);
        const [values, gradients] = [read("valueIn", point), read("gradientIn", point).flat()];
        return { place: image(point), weight: weight * dot(a, cross(b, c)), values, gradients };
      }),
    };
  });
  const faces = Array.from(mesh.faces.left, (_, face) => sampleFace(truth, mesh, cells, face, count) ?? []).flat();
  const squareAt = (t, l) => {
    const blend = blendAt(nodes, l);
    let square = 0;
    for (const cell of cells) {
      const { u, diffusion } = cell.material;
      cell.least = Infinity;
      for (const { place, weight, values, gradients } of cell.samples) {
        const [a, [x, y, z]] = [diffusion(...place, t), place];
        const gap = [
          (u(x + STEP, y, z, t) - u(x - STEP, y, z, t)) / (2 * STEP) - blend(gradients, 0, 3),
          (u(x, y + STEP, z, t) - u(x, y - STEP, z, t)) / (2 * STEP) - blend(gradients, 1, 3),
          (u(x, y, z + STEP, t) - u(x, y, z - STEP, t)) / (2 * STEP) - blend(gradients, 2, 3),
        ];
        for (let k = 0; k < 9; k++) square += weight * a[k] * gap[k % 3] * gap[Math.floor(k / 3)];
        square += weight * truth.reaction(x, y, z, t) * (u(x, y, z, t) - blend(values, 0, 1)) ** 2;
        cell.least = Math.min(cell.least, (a[0] + a[4] + a[8]) / 3);
      }
    }
    for (const { left, right = left, isHeld, samples } of faces) {
      const sigma = (4 * truth.penalty) / (1 / left.least + 1 / right.least) / (left.h + right.h);
      for (const { place, weight, jumps } of samples)
        square += sigma * weight * (blend(jumps, 0, 1) - (isHeld ? left.material.u(...place, t) : 0)) ** 2;
    }
    return square;
  };
  return overStep(truth, step, squareAt, extra);
}

/** Undefined for a face that has no jump. */
function sampleFace({ held }, mesh, cells, face, count) {
  const [{ faces, topology }, shape] = [mesh, mesh.referenceCell(0)];
  const [left, right] = [faces.left[face], faces.right[face]].map((side) => cells[topology.cellOfSide(side)]);
  const onLeft = (point) => shape.facePoint(topology.faceOfSide(faces.left[face]), point);
  const onRight = (point) =>
    shape.facePoint(topology.faceOfSide(faces.right[face]), point, faces.orientation[face], faces.part[face]);
  const image = (point) => left.image(onLeft(point));
  if (!right && !held.some((isOn) => isOn(...image(shape.faceCell.centre), 0))) return undefined;
  if (right && Math.hypot(...minus(right.image(onRight([0.2, 0.3])), image([0.2, 0.3]))) > 1e-10)
    throw new Error(`two cells part at ${image([0.2, 0.3])}`);
  const samples = ruleOn(shape.faceCell, count).map(([point, weight]) => {
    const [own, other] = [left.read("valueIn", onLeft(point)), right?.read("valueIn", onRight(point))];
    const area = Math.hypot(...cross(...slopesOf(image, point)));
    return { place: image(point), weight: weight * area, jumps: other ? minus(own, other) : own };
  });
  return { left, right, isHeld: !right, samples };
}
