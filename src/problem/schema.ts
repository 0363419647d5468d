// The shape of a problem. Ranges are checked later, on values, since any number may be a formula.
import * as z from "zod/mini";
import { CEILINGS, DEFAULT_LIMITS, PROBLEM_VERSION } from "./limits.js";
import {
  about,
  byName,
  either,
  expecting,
  flag,
  group,
  listOf,
  listOfLength,
  oneOf,
  type Schema,
} from "./schema-parts.js";

/** Only the library can give one; the JSON Schema leaves it out. */
export const plainFunction = z.custom((value) => typeof value === "function");

const text = z.string(expecting("text"));
const number = either("a finite number", z.number(), z.string());
const formula = either("a finite number or a formula", z.number(), z.string());
const datum = either("a finite number or a formula", z.number(), z.string(), plainFunction);
const name = either("a name", z.string(), z.number());
const point = listOfLength("a point [x, y]", number, 2);
const points = listOf("a list of points [[x, y], …]", point);
const polygons = byName("polygons by name", points);
const numbers = listOf("a list of numbers", number);
const tensor = listOfLength("two rows [[xx, xy], [yx, yy]]", listOfLength("a row of two formulas", datum, 2), 2);

const positive = (description: string, more = {}) => about(description, number, { exclusiveMinimum: 0, ...more });
const whole = (description: string, minimum: number, maximum?: number, fallback?: number) =>
  about(description, number, { minimum, maximum, default: fallback, multipleOf: 1 });
const choice = (description: string, ...names: string[]) => about(description, oneOf(...names), { default: names[0] });

const domain = {
  rectangle: about(
    "[x0, y0, x1, y1]. Its sides are named left, right, bottom and top.",
    listOfLength("four numbers [x0, y0, x1, y1]", number, 4),
  ),
  divisions: about(
    "Cells of the rectangle along x and y: [nx, ny], or one count for both.",
    either("[nx, ny] or one count", number, listOfLength("two counts [nx, ny]", number, 2)),
  ),
  shape: choice("The rectangle's cells. Triangles are cut along the rising diagonal.", "quad", "triangle"),
  vertices: about("The points that cells refer to.", points),
  cells: about(
    "Triangles and convex quads as vertex numbers from 0, running either way round.",
    listOf("a list of cells", listOfLength("three or four vertex numbers", number, 3, 4)),
  ),
  polygon: about("The corners of the outline, running either way round.", points),
  holes: about(
    "Polygons cut out of the outline: a list, or by name.",
    either("a list of polygons, or polygons by name", listOf("a list of polygons", points), polygons),
  ),
  regions: about("Named polygons that the mesh follows, for data that differ by region.", polygons),
  size: positive("The longest edge of the polygon's root mesh."),
  sides: about(
    "Names for the outline's sides: one name or null per side, or the side numbers of each name.",
    either(
      "a list of names, or side numbers by name",
      listOf("a list of names", either("a name or null", name, z.null())),
      byName("side numbers by name", either("a side number or a list of them", number, numbers)),
    ),
  ),
  gmsh: about("A Gmsh file, relative to this one. Its physical groups name regions and boundaries.", text),
};

const material = {
  diffusion: about(
    "a in c ∂u/∂t − ∇·(a∇u) = f: a formula, or a symmetric positive definite 2×2 array of formulas.",
    either("a formula or a 2×2 array of formulas", datum, tensor),
    { default: 1 },
  ),
  capacity: positive("c in c ∂u/∂t: density times specific heat.", { default: 1 }),
  source: about("The source f. By default derived from exact, or 0.", datum),
  initial: about("u at t = 0. By default exact, or 0.", datum),
  exact: about("The exact solution, to measure the true error against.", datum),
};

const region = { ...material, where: about("Makes a region of the root cells at whose centre this holds.", datum) };

const robin = {
  coefficient: about("The heat transfer coefficient, not negative.", datum),
  ambient: about("The value of u in the surroundings.", datum),
};

const table = {
  points: about(
    "[[t, value], …], ascending in t. Two points with the same t make a jump.",
    listOf("a list of points [[t, value], …]", listOfLength("a point [t, value]", number, 2)),
  ),
  file: about("A CSV file, relative to this one. Dates and times count as seconds from its first row.", text),
  columns: about(
    "The file's columns of t and of the value, each by its heading or its number from 1. Needed if it has more than two.",
    listOfLength("two columns [t, value]", name, 2),
  ),
  decimal: about("The file's decimal mark, for when none of its numbers shows it.", oneOf("point", "comma")),
  dates: about(
    "The order in dates such as 01/02/2024, for when none of them shows it.",
    oneOf("dayFirst", "monthFirst"),
  ),
  interpolation: choice("linear joins the points; step keeps each value until the next point.", "linear", "step"),
  periodic: about(
    "true repeats the table from its first point to its last. A number is the period, as 86400 for hourly values of a day.",
    either("true, false or the period", flag, z.number(), z.string()),
    { default: false },
  ),
};

const condition = {
  name: about("Gives the part where this entry is in force a heat flow of its own in the results.", z.nullable(name)),
  on: about(
    "Named parts of the boundary; all is the whole of it.",
    either("a name or a list of names", name, listOf("a list of names", name)),
  ),
  where: about("Selects the sides of the root mesh at whose midpoint this formula holds.", datum),
  dirichlet: about("u = g. The word exact stands for the exact solution.", datum),
  neumann: about("a∇u·n = g, the flow into the domain.", datum),
  robin: about("a∇u·n = coefficient · (ambient − u).", group(robin, ["coefficient", "ambient"])),
};

const method = {
  degree: whole("The polynomial degree.", 1, CEILINGS.degree, 2),
  scheme: choice("The interior penalty scheme.", "symmetric", "incomplete", "nonsymmetric"),
  penalty: positive("C in σ = C a / h, or auto.", { default: "auto" }),
  transfer: choice("How the solution moves to a new mesh.", "projection", "interpolation"),
  timeIndicator: choice("The form of the time indicator θ.", "energy", "operator"),
  sourceInTime: choice("Whether a step takes the source at its end or as its mean.", "endpoint", "mean"),
  dualNorm: choice("The dual norm of the indicators.", "discrete", "l2", "poincare"),
  quadrature: whole("The degree of exactness of every rule; at least twice the degree.", 2, CEILINGS.quadrature),
  solverTolerance: positive("The relative residual at which the linear solver stops.", { exclusiveMaximum: 1 }),
  certify: about("Adds the guaranteed error bound.", flag),
};

const control = {
  tolerance: positive('The goal for the estimate: a number, or a share of the solution\'s norm such as "5%".'),
  maxError: positive('The goal for the guaranteed bound: a number, or a share of the solution\'s norm such as "5%".'),
  steps: whole("Prescribes this many equal steps.", 1, CEILINGS.maxSteps),
  level: about("Prescribes the mesh: a cell is split while its level is below this formula.", datum, { default: 0 }),
  marking: choice("How cells are chosen for refinement.", "bulk", "maximum", "equidistribution"),
  maxDofs: whole("The most unknowns of a step.", 1, CEILINGS.maxDofs, DEFAULT_LIMITS.maxDofs),
  maxLevel: whole("The deepest refinement.", 0, CEILINGS.maxLevel, DEFAULT_LIMITS.maxLevel),
  maxSteps: whole("The most time steps.", 1, CEILINGS.maxSteps, DEFAULT_LIMITS.maxSteps),
  maxStep: positive("The longest time step."),
};

const output = {
  probes: about("Points at which the solution is recorded.", points),
  lines: about(
    "Straight cuts by name, each [[x0, y0], [x1, y1]], along which u is recorded at every frame.",
    z.nullable(byName("lines by name", listOfLength("two points [[x0, y0], [x1, y1]]", point, 2))),
  ),
  times: about("Times at which a frame is written; a step ends on each.", numbers),
  every: whole("Writes a frame every so many steps.", 1),
};

/** Where a misplaced key belongs, as after a slip in YAML's indentation. */
function homeOf(key: string): string | undefined {
  if (Object.hasOwn(top, key)) return "at the top level";
  const homes = Object.entries({ domain, method, control, output, boundary: condition, robin, tables: table });
  const home = homes.find(([, keys]) => Object.hasOwn(keys, key));
  return home && `under "${home[0]}"`;
}

/** A YAML section whose lines are all commented out is null. */
const section = (keys: Record<string, Schema>) => z.nullable(group(keys, [], homeOf));

const top: Record<string, Schema> = {
  domain: about("One of rectangle, vertices with cells, polygon and gmsh.", group(domain, [], homeOf)),
  define: about("Named formulas, for use in any other.", z.nullable(byName("formulas by name", formula))),
  tables: about(
    "Functions given by points or by a CSV file, by name. Any formula may call one, as in outside(t).",
    z.nullable(byName("tables by name", group(table, [], homeOf))),
  ),
  ...material,
  regions: about("Data that differ by region.", z.nullable(byName("regions by name", section(region)))),
  boundary: about(
    "Conditions; later entries win, and what they leave out is insulated. With no list, u is exact or 0 on the boundary.",
    listOf("a list of conditions, such as [{on: left, dirichlet: 0}]", group(condition, [], homeOf)),
  ),
  endTime: positive("The end of the run. Without it the problem is steady."),
  breakpoints: about("Times at which the data may jump; a step ends on each.", numbers),
  method: about("The discretisation.", section(method)),
  control: about("One of tolerance, maxError and steps with level; by default a maxError of 5%.", section(control)),
  output: about("What to record.", section(output)),
  name: about("A title for summaries and reports.", z.nullable(name)),
  version: whole("The version of this format.", 1, PROBLEM_VERSION, PROBLEM_VERSION),
  $schema: about("Where an editor finds this schema.", text),
};

export const problemSchema = group(top, ["domain"], homeOf);
