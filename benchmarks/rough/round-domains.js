// Curved and revolved domains in coordinates X and Y of size 1. A side has a formula that vanishes `on` it, and its normal.
import { square } from "../random-problems.js";

const straight = ([X, Y], [toX, toY]) => {
  const [nx, ny] = [toY - Y, X - toX].map((part) => part / Math.hypot(toX - X, toY - Y));
  return { on: `(${nx})*X + (${ny})*Y - (${nx * X + ny * Y})`, normal: [nx, ny] };
};

/** `sign` is 1 if the body lies inside the circle, and −1 if outside. */
const round = ([X, Y, r], sign = 1) => ({
  on: `sqrt((X - ${X})^2 + (Y - ${Y})^2) - ${r}`,
  normal: [`(X - ${X})/(${sign * r})`, `(Y - ${Y})/(${sign * r})`],
});

const edges = (points) => points.map((point, i) => straight(point, points[(i + 1) % points.length]));
// biome-ignore format: coordinates read best in a row
const box = (left) => [[left, 0], [left + 1, 0], [left + 1, 1], [left, 1]];
const polar = ([X, Y, r], angle) => [X + r * Math.cos(angle), Y + r * Math.sin(angle)];

/** Each shape lies right of X = `left`. */
function block(dice, left) {
  const divisions = [dice.pick(1, 2, 3), dice.pick(1, 2, 3)];
  const { vertices, cells } = square(dice, ...divisions);
  const domain = dice.pick(
    { rectangle: [left, 0, left + 1, 1], divisions, shape: dice.pick("quad", "triangle") },
    { vertices: vertices.map(([X, Y]) => [left + X, Y]), cells },
  );
  return { domain, sides: edges(box(left)) };
}

/** One triangle or twisted quad that has only a corner at the left. */
function cone(dice, left) {
  // biome-ignore format: coordinates read best in a row
  const points = dice.pick([[0, 0.3], [1, 0], [0.8, 1]], [[0, 0.4], [0.6, 0], [1, 0.9], [0.1, 1]]);
  const vertices = points.map(([X, Y]) => [left + X, Y]);
  return { domain: { vertices, cells: [[...vertices.keys()]] }, sides: edges(vertices) };
}

function disc(_, left) {
  const circle = [left + 0.5, 0.5, 0.5];
  return { domain: { polygon: { circle } }, sides: [round(circle)] };
}

function ring(dice, left) {
  const [outer, hole] = [disc(dice, left), [left + dice.pick(0.5, 0.5, 0.53), 0.5, dice.pick(0.02, 0.2, 0.42)]];
  return { domain: { ...outer.domain, holes: [{ circle: hole }] }, sides: [...outer.sides, round(hole, -1)] };
}

function sector(dice, left) {
  const [circle, angle] = [[left + 0.5, 0.5, 0.5], dice.pick(0.5, 1.5, 2.6, 4.5)];
  const [tip, from, to] = [circle.slice(0, 2), polar(circle, 0), polar(circle, angle)];
  return {
    domain: { polygon: [tip, from, { arc: polar(circle, angle / 2) }, to] },
    sides: [straight(tip, from), round(circle), straight(to, tip)],
  };
}

function plate(dice, left) {
  const circle = [left + dice.pick(0.5, 0.4), 0.5, dice.pick(0.03, 0.2, 0.37)];
  return { domain: { polygon: box(left), holes: [{ circle }] }, sides: [...edges(box(left)), round(circle, -1)] };
}

/** A half disc or half ring, which revolves to a ball or a shell. */
function ball(dice, left) {
  const [outer, inner] = [0.5, dice.pick(0, 0, 0.05, 0.35)].map((r) => [left, 0.5, r]);
  const half = ([X, Y, r], sign) => [[X, Y - sign * r], { arc: [X + r, Y] }, [X, Y + sign * r]];
  const hollow = inner[2] > 0;
  return {
    domain: { polygon: [...half(outer, 1), ...(hollow ? half(inner, -1) : [])] },
    sides: [round(outer), straight([left, 1], [left, 0]), ...(hollow ? [round(inner, -1)] : [])],
  };
}

/** A block with a round region. */
function cored(dice, left) {
  const core = [left + dice.pick(0, 0.5), 0.5, dice.pick(0.1, 0.3)];
  return { domain: { polygon: box(left), regions: { core: { circle: core } } }, sides: edges(box(left)), core };
}

function scaled(value, size) {
  if (typeof value === "number") return size * value;
  if (Array.isArray(value)) return value.map((entry) => scaled(entry, size));
  const isPlace = (key) => !["cells", "divisions", "shape"].includes(key);
  return Object.fromEntries(Object.entries(value).map(([key, own]) => [key, isPlace(key) ? scaled(own, size) : own]));
}

export const BODIES = ["straight", "curved", "with the axis", "with a bore"];

export function roundDomain(dice, body) {
  const curved = [disc, ring, sector, plate, ball, cored];
  const [shapes, left] = {
    straight: [[block, block, cone], 0],
    curved: [curved, 0],
    "with the axis": [[block, block, block, cone, ball, ball, plate, cored], 0],
    "with a bore": [[block, block, block, cone, ...curved], dice.pick(1e-8, 1e-4, 0.003, 0.05, 0.5, 20)],
  }[body];
  const [shape, size] = [dice.pick(...shapes), dice.pick(1, 1, 1e-3, 50)];
  // An arc must keep clear of the axis.
  const from = left > 0 && [disc, ring, sector].includes(shape) ? Math.max(left, 0.003) : left;
  const { domain, sides, core } = shape(dice, from);
  const isAxis = ({ normal }) => body === "with the axis" && normal[0] === -1;
  const revolved = body.startsWith("with");
  return {
    kind: shape.name,
    domain: scaled(domain, size),
    sides: sides.filter((side) => !isAxis(side)),
    core,
    size,
    left: from,
    revolved,
  };
}
