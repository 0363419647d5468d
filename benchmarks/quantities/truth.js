// Asks a problem for quantities, and finds their true values from its solution by Gauss rules of their own.
import { integral } from "./bodies.js";

/** A sensor's weight has fallen below rounding this many widths from its centre. */
const WIDTHS = [-6.2, -2.5, 0, 2.5, 6.2];

/** A formula in X, Y, Z and t as a function of a place and a time. No sign may stand before a power. */
export const compile = (formula) =>
  new Function(
    `const { abs, cos, exp, sin, sqrt, PI: pi } = Math; return ([X, Y, Z], t) => ${formula};`.replaceAll("^", "**"),
  )();

/** Of u over some boxes of parameters, with a weight. */
function meanOf(body, boxes, u, weight = () => 1, cuts = body.cuts) {
  const [sum, measure] = [u, () => 1].map((f) =>
    boxes.reduce(
      (total, ranges) =>
        total +
        integral(ranges, (point) => body.density(point) * weight(body.place(point)) * f(body.place(point)), cuts),
      0,
    ),
  );
  return sum / measure;
}

function sensor(dice, body, size) {
  const centre = body.place(body.sensor);
  const radius = dice.pick(undefined, 0.01, 0.15);
  const truth = (u, result) => {
    const width = result.radius / size / 4;
    const cuts = body.reach(body.sensor).map((reach, axis) => WIDTHS.map((k) => body.sensor[axis] + k * reach * width));
    const ranges = body.ranges.map(([low, high], axis) => [
      Math.max(low, cuts[axis][0]),
      Math.min(high, cuts[axis][4]),
    ]);
    const weight = (place) => Math.exp(-place.reduce((sum, own, axis) => sum + ((own - centre[axis]) / width) ** 2, 0));
    return meanOf(body, [ranges], u, weight, cuts);
  };
  return { kind: "sensor", spec: { at: centre.map((own) => size * own), radius: radius && size * radius }, truth };
}

/**
 * One quantity of a problem whose sides are named by their numbers. `solution` has u, and `heat` through a side up to a time, or
 * its flow in a steady problem. `truth` takes the quantity's result, which says what the sensor's radius and the window were.
 */
export function randomQuantity(dice, body, size, solution, endTime) {
  const time = endTime && dice.pick(endTime, endTime * Number(dice.between(0.2, 0.9).toFixed(2)));
  const index = Math.floor(dice.between(0, body.sides.length));
  const all = dice.chance(0.2);
  const indices = all ? [...body.sides.keys()] : [index];
  const kind = dice.pick("sensor", "region", "boundary", "flow");
  if (kind === "flow") {
    const spec = { [endTime ? "heat" : "heatFlow"]: all ? "all" : `s${index}`, time };
    return { kind, spec, truth: () => indices.reduce((sum, side) => sum + solution.heat(side, time), 0) };
  }
  const part = body.near && !all ? body.near : body;
  const own = {
    sensor: () => sensor(dice, body, size),
    region: () => ({ spec: { mean: part === body ? "all" : "near" }, truth: (u) => meanOf(body, [part.ranges], u) }),
    boundary: () => ({
      spec: { mean: all ? "boundary" : `s${index}` },
      truth: (u) =>
        meanOf(
          body,
          indices.map((side) => body.sides[side].ranges),
          u,
        ),
    }),
  }[kind]();
  const truth = (result) => {
    const level = solution.floats ? meanOf(body, [body.ranges], (place) => solution.u(place, 0)) : 0;
    const at = (t) => own.truth((place) => solution.u(place, t) - level, result);
    return result.window
      ? integral([[0, 1]], ([s]) => (4 - 6 * s) * at(time - s * result.window), [], 4)
      : at(time ?? 0);
  };
  return { kind, spec: { ...own.spec, time }, truth };
}
