export { firstNotFinite } from "./finite.js";
export { Formula, Formulas } from "./formula.js";
export { MAX_FORMULA_LENGTH, MAX_FORMULA_NESTING, MAX_FORMULA_OPERATIONS } from "./limits.js";
export { AXES, type Axis } from "./operations.js";
export { type Points, pointAt } from "./plan.js";
