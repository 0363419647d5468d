// The shape of a problem. Ranges are checked later, on values, since any number may be a formula.
import * as z from "zod/mini";
import { CEILINGS, DEFAULT_LIMITS, PROBLEM_VERSION } from "./limits.js";
import { quantityKeys } from "./quantities.js";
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
const arc = group(
  {
    arc: about(
      "A point [x, y] that the side between the points before and after passes through, as a circular arc.",
      point,
    ),
  },
  ["arc"],
);
const circle = group(
  { circle: about("[x, y, r]: the centre and the radius.", listOfLength("three numbers [x, y, r]", number, 3)) },
  ["circle"],
);
const outline = either(
  "a list of points [[x, y], …] or {circle: [x, y, r]}",
  listOf("a list of points [[x, y], …]", either("a point [x, y] or {arc: [x, y]}", point, arc)),
  circle,
);
const polygons = byName("polygons by name", outline);
const numbers = listOf("a list of numbers", number);

/** A file may be plane or solid. Once its domain has shown which, its messages speak of that alone. */
export type Dimensions = 2 | 3 | "either";

function spatialParts(dimensions: Dimensions) {
  const pick = (plane: string, solid: string): string =>
    ({ 2: plane, 3: solid, either: `${plane} or ${solid}` })[dimensions];
  const [least, most] = dimensions === "either" ? [2, 3] : [dimensions, dimensions];
  const perAxis = (plane: string, solid: string, item: Schema) => listOfLength(pick(plane, solid), item, least, most);
  const place = perAxis("a point [x, y]", "a point [x, y, z]", number);
  const row = perAxis("a row of two formulas", "a row of three formulas", datum);
  const tensor = perAxis("two rows [[xx, xy], [yx, yy]]", "three rows [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]]", row);
  const counts = perAxis("two counts [nx, ny]", "three counts [nx, ny, nz]", number);
  const corners = pick("three or four vertex numbers", "four or eight vertex numbers");
  return {
    place,
    places: listOf(`a list of points ${pick("[[x, y], …]", "[[x, y, z], …]")}`, place),
    line: listOfLength(`two points ${pick("[[x0, y0], [x1, y1]]", "[[x0, y0, z0], [x1, y1, z1]]")}`, place, 2),
    diffusion: either(`a formula or a ${pick("2×2", "3×3")} array of formulas`, datum, tensor),
    divisions: either(`${pick("[nx, ny]", "[nx, ny, nz]")} or one count`, number, counts),
    cell: listOfLength(corners, number, least + 1, 2 ** most),
    box: listOfLength(pick(FOUR, SIX), number, 2 * least, 2 * most),
  };
}
type SpatialParts = ReturnType<typeof spatialParts>;

const [FOUR, SIX] = ["four numbers [x0, y0, x1, y1]", "six numbers [x0, y0, z0, x1, y1, z1]"];

const positive = (description: string, more = {}) => about(description, number, { exclusiveMinimum: 0, ...more });
const whole = (description: string, minimum: number, maximum?: number, fallback?: number) =>
  about(description, number, { minimum, maximum, default: fallback, multipleOf: 1 });
const choice = (description: string, ...names: string[]) => about(description, oneOf(...names), { default: names[0] });

const blockKeys = ({ box }: SpatialParts) => ({
  box: about("[x0, y0, x1, y1], or [x0, y0, z0, x1, y1, z1] for a solid.", box),
  region: about("The region that the block belongs to. Give its material under regions at the top level.", name),
  void: about("true takes the box out of the blocks before it.", flag, { default: false }),
});

const domainKeys = (parts: SpatialParts) => ({
  rectangle: about(
    "[x0, y0, x1, y1]. Its sides are named left, right, bottom and top.",
    listOfLength(`${FOUR}, or "box" for a solid`, number, 4),
  ),
  box: about(
    "[x0, y0, z0, x1, y1, z1]: a solid. Its sides are named left and right in x, front and back in y, bottom and top in z.",
    listOfLength(`${SIX}, or "rectangle" for a plane domain`, number, 6),
  ),
  blocks: about(
    "Rectangles or boxes, each {box, region} or {box, void: true}. A later one replaces an earlier one. The sides of the bounding box are named like a rectangle's or a box's.",
    listOf("a list of blocks, such as [{box: [0, 0, 0, 1, 1, 1]}]", group(blockKeys(parts), ["box"], homeOutsideBlock)),
  ),
  divisions: about(
    "The starting cells along each axis: [nx, ny] or [nx, ny, nz], or one count for all. An adaptive run needs none, since it refines by itself.",
    parts.divisions,
  ),
  shape: about(
    "The cells of a rectangle, a box or blocks: quads or hexahedra by default. Triangles and tetrahedra share the rising diagonal.",
    oneOf("quad", "triangle", "hexahedron", "tetrahedron"),
  ),
  vertices: about(
    "The points [[x, y], …] or [[x, y, z], …] that cells refer to, for a mesh given cell by cell.",
    parts.places,
  ),
  cells: about(
    "Vertex numbers from 0: triangles and convex quads, running either way round, or tetrahedra or hexahedra in VTK's order.",
    listOf("a list of cells", parts.cell),
  ),
  polygon: about(
    "The corners [[x, y], …] of the outline, running either way round, with {arc: [x, y]} between two for a curved side; or {circle: [x, y, r]}. Its sides are named side0, side1, … and together outer.",
    outline,
  ),
  holes: about(
    "Polygons cut out of the outline: a list, or by name. A boundary entry selects one by its name, or all as holes.",
    either("a list of polygons, or polygons by name", listOf("a list of polygons", outline), polygons),
  ),
  regions: about(
    "Polygons by name, which the mesh follows. Give their materials under regions at the top level.",
    polygons,
  ),
  size: positive("The longest edge of the polygon's starting mesh. An adaptive run does best without it."),
  sides: about(
    "Names for the outline's sides, as in {floor: 0, ends: [1, 3]}, or a list with a name or null for each. Side 0 runs from the first corner to the second.",
    either(
      "a list of names, or side numbers by name",
      listOf("a list of names", either("a name or null", name, z.null())),
      byName("side numbers by name", either("a side number or a list of them", number, numbers)),
    ),
  ),
  gmsh: about("A Gmsh file, relative to this one. Its physical groups name regions and boundaries.", text),
});

const materialKeys = (parts: SpatialParts) => ({
  diffusion: about(
    "The thermal conductivity, in SI W/(m K): a in c ∂u/∂t − ∇·(a∇u) = f. A number, a formula, or a symmetric [[xx, xy], [xy, yy]], which is 3×3 in a solid.",
    parts.diffusion,
    { default: 1 },
  ),
  capacity: positive(
    "Density times specific heat, in SI J/(m³ K), as in 7850*470: c in c ∂u/∂t. A constant in each region.",
    { default: 1 },
  ),
  reaction: about(
    "The heat lost per volume, time and degree, in SI W/(m³ K): κ ≥ 0 in c ∂u/∂t − ∇·(a∇u) + κu = f. For a loss κ (u − ambient), add κ·ambient to the source.",
    datum,
    { default: 0 },
  ),
  source: about(
    "The heat generated per volume and time, in SI W/m³: a number or a formula in x, y, z and t. By default derived from exact, or 0.",
    datum,
  ),
  initial: about(
    "The temperature at t = 0: a number or a formula in x, y and z. By default exact, or 0. Without a boundary list the sides are held at 0, whatever this is.",
    datum,
  ),
  exact: about(
    "The exact solution, if you know it, to measure the true error against. It also gives the source, initial and boundary data that you leave out.",
    datum,
  ),
});

const regionKeys = (parts: SpatialParts) => ({
  ...materialKeys(parts),
  where: about(
    "Makes a region of the starting cells at whose centre this holds, as in x > 0.1. Choose divisions that put edges on its border.",
    datum,
  ),
});

const robin = {
  coefficient: about("The heat transfer coefficient, in SI W/(m² K): a number or a formula, not negative.", datum),
  ambient: about("The temperature of the surroundings: a number or a formula.", datum),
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
    "The sides, by one name or a list such as [left, top]. all is the whole boundary.",
    either("a name or a list of names", name, listOf("a list of names", name)),
  ),
  where: about(
    "A condition in x, y and z, as in x > 0.2 && x < 0.4. With on, it selects exactly that part of those sides. Alone, it selects whole sides of the starting cells by their midpoints.",
    datum,
  ),
  dirichlet: about(
    "A fixed temperature: a number or a formula in x, y, z and t. The word exact stands for the exact solution.",
    datum,
  ),
  neumann: about("The heat flux into the domain, in SI W/m²: a∇u·n with n pointing out. 0 insulates.", datum),
  robin: about(
    "Convection, as in {coefficient: 10, ambient: 20}: the flux into the domain is coefficient · (ambient − u).",
    group(robin, ["coefficient", "ambient"]),
  ),
};

const method = {
  degree: whole(
    "The polynomial degree on each cell. A higher one pays for smooth solutions and tight goals; auto lets an adaptive run choose.",
    1,
    CEILINGS.degree,
    2,
  ),
  timeDegree: whole(
    "The degree in time; 0 is backward Euler. By default 3 under maxError, unless timeIndicator or sourceInTime is given or a jump moves, and else 0.",
    0,
    CEILINGS.timeDegree,
  ),
  scheme: choice(
    "The interior penalty scheme. The symmetric one is the quickest to solve.",
    "symmetric",
    "incomplete",
    "nonsymmetric",
  ),
  penalty: positive("C in the penalty σ = C a / h on jumps between cells. auto keeps the scheme stable on any mesh.", {
    default: "auto",
  }),
  transfer: choice("How the solution moves to a new mesh.", "projection", "interpolation"),
  timeIndicator: choice("The form of the time indicator θ.", "energy", "operator"),
  sourceInTime: choice(
    "Whether a step takes the source at its stages, which for backward Euler is its end, or shifts that to the mean over the step.",
    "endpoint",
    "mean",
  ),
  dualNorm: choice("The dual norm of the indicators.", "discrete", "l2", "poincare"),
  quadrature: whole("The degree of exactness of every rule; at least twice the degree.", 2, CEILINGS.quadrature),
  solverTolerance: positive("The relative residual at which the linear solver stops.", { exclusiveMaximum: 1 }),
  certify: about(
    "true adds the guaranteed error bound to a run under tolerance or steps. maxError has it anyway.",
    flag,
  ),
};

const control = {
  tolerance: positive(
    "Adapts until the error estimate, which has no guarantee, is at most this: a number, or a share of the solution's norm such as 5%.",
  ),
  maxError: positive(
    "Adapts until the guaranteed bound of the error, in the energy norm, is at most this: a number, or a share of the solution's norm such as 5%.",
  ),
  steps: whole(
    "Takes this many equal time steps on the mesh that level gives, instead of adapting.",
    1,
    CEILINGS.maxSteps,
  ),
  level: about("Prescribes the mesh: a cell is split while its level is below this formula.", datum, { default: 0 }),
  marking: choice("How cells are chosen for refinement.", "bulk", "maximum", "equidistribution"),
  maxDofs: whole(
    "The most unknowns of a step. A run that would need more ends short of its goal.",
    1,
    CEILINGS.maxDofs,
    DEFAULT_LIMITS.maxDofs,
  ),
  maxLevel: whole("How often a starting cell may be halved.", 0, CEILINGS.maxLevel, DEFAULT_LIMITS.maxLevel),
  maxSteps: whole("The run stops after this many time steps.", 1, CEILINGS.maxSteps, DEFAULT_LIMITS.maxSteps),
  maxStep: positive("The longest time step. Seldom needed, since steps adapt to the goal."),
};

const outputKeys = ({ places, line }: SpatialParts) => ({
  probes: about(
    "Points [x, y] or [x, y, z] at which the temperature is recorded at every step, with its peaks.",
    places,
  ),
  lines: about(
    "Straight cuts by name, each a list of two points, along which the temperature is recorded at every frame.",
    z.nullable(byName("lines by name", line)),
  ),
  times: about("Times at which the probes are reported and a frame is written. A step ends on each.", numbers),
  every: whole("Writes a frame every so many steps.", 1),
});

const homeOutsideBlock = (key: string): string | undefined =>
  Object.hasOwn(materialKeys(spatialParts("either")), key)
    ? 'under "regions", with the name that the block has as its "region"'
    : undefined;

/** Where a misplaced key belongs, as after a slip in YAML's indentation. */
function homeOf(key: string): string | undefined {
  const parts = spatialParts("either");
  if (Object.hasOwn(topKeys(parts), key)) return "at the top level";
  const [domain, output, blocks] = [domainKeys(parts), outputKeys(parts), blockKeys(parts)];
  const homes = Object.entries({
    domain,
    method,
    control,
    output,
    boundary: condition,
    robin,
    tables: table,
    blocks,
    quantities: quantityKeys(parts.place),
  });
  const home = homes.find(([, keys]) => Object.hasOwn(keys, key));
  return home && `under "${home[0]}"`;
}

/** A YAML section whose lines are all commented out is null. */
const section = (keys: Record<string, Schema>) => z.nullable(group(keys, [], homeOf));

const topKeys = (parts: SpatialParts): Record<string, Schema> => ({
  domain: about(
    "The geometry: a rectangle, a polygon, a box, blocks, vertices with cells, or a gmsh file. Use any consistent units, and write none.",
    group(domainKeys(parts), [], homeOf),
  ),
  axisymmetric: about(
    "Takes the domain as the section of a body of revolution: x is the radius and y the axis. Norms, integrals and heat flows are those of the whole body.",
    flag,
    { default: false },
  ),
  define: about(
    'Numbers and formulas by name, for use in any formula or number, as in {L: 0.1, r: "hypot(x, y)"}.',
    z.nullable(byName("formulas by name", formula)),
  ),
  tables: about(
    "Functions given by points or by a CSV file, by name. Any formula may call one, as in outside(t).",
    z.nullable(byName("tables by name", group(table, [], homeOf))),
  ),
  ...materialKeys(parts),
  regions: about(
    "Materials and sources by region: a name from the polygon, the blocks or the Gmsh file, or a new one with where. What a region leaves out comes from the top level.",
    z.nullable(byName("regions by name", section(regionKeys(parts)))),
  ),
  boundary: about(
    "A list of conditions, as in [{on: left, dirichlet: 20}]. Later entries win, and what they leave out is insulated. With no list, all sides are held at 0, or at exact.",
    listOf("a list of conditions, such as [{on: left, dirichlet: 0}]", group(condition, [], homeOf)),
  ),
  endTime: positive("The time at which the run ends; it starts at 0. Without it the problem is steady."),
  breakpoints: about(
    "Times at which the data may jump. A step ends on each, and takes the data from before the jump.",
    numbers,
  ),
  method: about("The discretisation. The defaults suit most problems.", section(method)),
  control: about(
    "How accurate the run is to be: maxError, tolerance, or steps with level. By default a maxError of 5%.",
    section(control),
  ),
  output: about("What to record: probes, lines, and the times of frames.", section(outputKeys(parts))),
  quantities: about(
    "Numbers to enclose in proved intervals, by name, as in {core: {at: [0.5, 0.5], within: 0.01}}. With a within and no control, they alone steer the run.",
    z.nullable(byName("quantities by name", group(quantityKeys(parts.place), [], homeOf))),
  ),
  name: about("A title for summaries and reports.", z.nullable(name)),
  version: whole("The version of this format.", 1, PROBLEM_VERSION, PROBLEM_VERSION),
  $schema: about("Where an editor finds this schema.", text),
});

const schemas = new Map<Dimensions, Schema>();

export function problemSchema(dimensions: Dimensions): Schema {
  const schema = schemas.get(dimensions) ?? group(topKeys(spatialParts(dimensions)), ["domain"], homeOf);
  schemas.set(dimensions, schema);
  return schema;
}
