// Formulas as JavaScript, so that the truth owes nothing to the product's reader or its functions.
const ROOT_PI = Math.sqrt(Math.PI);

export function erf(x) {
  if (Math.abs(x) > 6) return Math.sign(x);
  let [term, sum] = [x, x];
  for (let n = 1; Math.abs(term) > 1e-17 * Math.abs(sum); n++) {
    term *= (2 * x * x) / (2 * n + 1);
    sum += term;
  }
  return (2 / ROOT_PI) * Math.exp(-x * x) * sum;
}

/** A function of X, Y, t and Z. Each definition may use those before it, and no sign may stand before a power. */
export function compile(formula, define = {}) {
  if (typeof formula === "function") return formula;
  const names = Object.entries(define).map(([name, value]) => `const ${name} = ${value};`);
  const body = `const { abs, atan, atan2, cos, exp, log, max, min, sign, sin, sqrt, PI: pi } = Math;
    return (X, Y, t, Z) => { ${names.join(" ")} return ${formula}; }`;
  return new Function("erf", body.replaceAll("^", "**"))(erf);
}

export const clamp = (value, low = -1) => `max(${low}, min(1, ${value}))`;
export const gauss = (value) => `exp(-((${value})^2))`;

/** Evenly spread in its logarithm. */
export const scale = (dice, low, high) => Number((low * (high / low) ** dice.between(0, 1)).toPrecision(3));
export const place = (dice, low = 0.15, high = 0.85) => Number(dice.between(low, high).toPrecision(4));

/** Distances at which to cut an integral: around a Gaussian, and away from a power of the distance. */
export const bell = (width) => [0.8, 1.7, 3, 5].map((share) => share * width);
export const graded = (from, to = 2) => (from < to ? [from, ...graded(4 * from, to)] : []);
export const around = (centre, distances) => [centre, ...distances.flatMap((d) => [centre - d, centre + d])];
