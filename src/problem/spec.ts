// What a user writes: the content of a problem file, or the argument of `defineProblem`.
import type { RootMesh } from "../mesh/root-mesh.js";
import type { Domain, MarkingName, Method } from "./problem.js";

/** A number, or a formula without x, y, z and t, such as `"2*pi"`. */
export type NumberSpec = number | string;

/** A number, a formula, or a plain function of (x, y, t). In a solid that is one of (x, y, z, t). */
export type DatumSpec = number | string | ((x: number, y: number, t: number, ...inSolid: number[]) => number);

/** Holds where it is not zero or false. It may not use t. */
export type SelectorSpec = number | string | ((x: number, y: number, ...z: number[]) => number | boolean);

/** `[x, y]`, or `[x, y, z]` in a solid. */
export type PointSpec = readonly NumberSpec[];

export interface RectangleDomainSpec {
  /** `[x0, y0, x1, y1]`. Its sides are named `left`, `right`, `bottom` and `top`. */
  readonly rectangle: readonly NumberSpec[];
  /** `[nx, ny]`, or one count for both. By default, the fewest cells that are nearly square. */
  readonly divisions?: NumberSpec | readonly NumberSpec[];
  /** `quad` by default. Triangles are cut along the rising diagonal. */
  readonly shape?: "triangle" | "quad";
}

export interface BoxDomainSpec {
  /** `[x0, y0, z0, x1, y1, z1]`. Its sides are `left` and `right` in x, `front` and `back` in y, `bottom` and `top` in z. */
  readonly box: readonly NumberSpec[];
  /** `[nx, ny, nz]`, or one count for all. By default, the fewest cells that are nearly cubes. */
  readonly divisions?: NumberSpec | readonly NumberSpec[];
  /** `hexahedron` by default. Six tetrahedra share the rising diagonal. */
  readonly shape?: "tetrahedron" | "hexahedron";
}

export interface BlockSpec {
  /** `[x0, y0, x1, y1]`, or `[x0, y0, z0, x1, y1, z1]`. */
  readonly box: readonly NumberSpec[];
  readonly region?: string | number;
  /** Takes the box out of the earlier blocks. */
  readonly void?: boolean;
}

export interface BlocksDomainSpec {
  /** A later block replaces an earlier one. The sides of the bounding box are named like a rectangle's or a box's. */
  readonly blocks: readonly BlockSpec[];
  /** No cell is larger than such a part of the bounding box. */
  readonly divisions?: NumberSpec | readonly NumberSpec[];
  /** `quad` or `hexahedron` by default. */
  readonly shape?: "triangle" | "quad" | "tetrahedron" | "hexahedron";
}

export interface CellsDomainSpec {
  readonly vertices: readonly PointSpec[];
  /** Vertex numbers from 0: three or four each, running either way round, or in a solid four or eight in VTK's order. */
  readonly cells: readonly (readonly NumberSpec[])[];
}

/** Stands between two points of a polygon. The side between them is the circular arc through this point. */
export interface ArcSpec {
  readonly arc: PointSpec;
}

export interface CircleSpec {
  /** `[x, y, r]`. */
  readonly circle: readonly NumberSpec[];
}

/** A polygon, whose sides may be arcs, or a circle. */
export type OutlineSpec = readonly (PointSpec | ArcSpec)[] | CircleSpec;

export interface PolygonDomainSpec {
  readonly polygon: OutlineSpec;
  /** A list of polygons, or polygons by name. */
  readonly holes?: readonly OutlineSpec[] | Readonly<Record<string, OutlineSpec>>;
  readonly regions?: Readonly<Record<string, OutlineSpec>>;
  /** The longest edge of the root mesh. */
  readonly size?: NumberSpec;
  /** A name or null for each side, or the side numbers of each name. Side i starts at point i; arcs do not count. */
  readonly sides?: readonly (string | null)[] | Readonly<Record<string, NumberSpec | readonly NumberSpec[]>>;
}

export interface GmshDomainSpec {
  /** Relative to the problem file. `defineProblem` reads no files: give it the result of `readGmsh` instead. */
  readonly gmsh: string;
}

export type DomainSpec =
  RectangleDomainSpec | BoxDomainSpec | BlocksDomainSpec | CellsDomainSpec | PolygonDomainSpec | GmshDomainSpec;

/** The data of c ∂ₜu − ∇·(a∇u) + κu = f. */
export interface MaterialSpec {
  /** a: a scalar or a symmetric positive definite 2×2 array, or 3×3 in a solid. 1 by default. */
  readonly diffusion?: DatumSpec | readonly (readonly DatumSpec[])[];
  /** c, positive. 1 by default. */
  readonly capacity?: NumberSpec;
  /** κ, not negative. 0 by default. */
  readonly reaction?: DatumSpec;
  /** f. Derived from `exact` if that is a formula, else 0. */
  readonly source?: DatumSpec;
  /** u at t = 0. `exact` by default, else 0. */
  readonly initial?: DatumSpec;
  /** The solution, to measure the true error against. */
  readonly exact?: DatumSpec;
}

export interface RegionSpec extends MaterialSpec {
  /** Makes a new region of the root cells at whose centre this holds. Without it, the domain must have the region. */
  readonly where?: SelectorSpec;
}

/** `on`, `where` or both, with one of `dirichlet`, `neumann` and `robin`. */
export interface BoundarySpec {
  /** Gives the part where this entry is in force a heat flow of its own. */
  readonly name?: string | number | null;
  /** Named parts of the boundary; `all` is the whole of it. */
  readonly on?: string | number | readonly (string | number)[];
  /** With `on`, the part of those sides where this holds. Alone, the sides of the roots at whose midpoint it does. */
  readonly where?: SelectorSpec;
  /** u = g. The word `exact` stands for the exact solution. */
  readonly dirichlet?: DatumSpec;
  /** a∇u·n = g, the flow into the domain. */
  readonly neumann?: DatumSpec;
  /** a∇u·n = coefficient · (ambient − u). */
  readonly robin?: { readonly coefficient: DatumSpec; readonly ambient: DatumSpec };
}

export interface MethodSpec {
  /** 1 to 6, or "auto" for the one that an adaptive run finds quickest; 2 by default. */
  readonly degree?: NumberSpec;
  /** q of dG(q) in time, 0 to 3. By default 3 under `maxError`, and else 0, which is backward Euler. */
  readonly timeDegree?: NumberSpec;
  /** `symmetric` by default. */
  readonly scheme?: Method["scheme"];
  /** C in σ = C a / h, or `auto`, the default. */
  readonly penalty?: NumberSpec;
  /** `projection` by default. */
  readonly transfer?: Method["transfer"];
  /** `energy` by default. */
  readonly timeIndicator?: Method["timeIndicator"];
  /** `endpoint` by default. */
  readonly sourceInTime?: Method["sourceInTime"];
  /** `discrete` by default. */
  readonly dualNorm?: Method["dualNorm"];
  /** The degree of exactness of every rule, from twice the degree to 40. */
  readonly quadrature?: NumberSpec;
  /** The relative residual at which the linear solver stops. */
  readonly solverTolerance?: NumberSpec;
  /** Adds the guaranteed bound. `maxError` implies it. */
  readonly certify?: boolean | "true" | "false";
}

/** One of `tolerance`, `maxError` and `steps` with `level`. With none, `maxError` is 5%. */
export interface ControlSpec {
  /** The goal for `estimate`: a number, or a share of the solution's norm such as `"5%"`. */
  readonly tolerance?: NumberSpec;
  /** The goal for the guaranteed bound, given likewise. */
  readonly maxError?: NumberSpec;
  /** Prescribes this many equal steps. */
  readonly steps?: NumberSpec;
  /** Prescribes the mesh: a cell is split while its level is below this. 0 by default. */
  readonly level?: DatumSpec;
  /** `bulk` by default. */
  readonly marking?: MarkingName;
  /** The most unknowns of a step: 5,000,000 by default. */
  readonly maxDofs?: NumberSpec;
  /** The deepest refinement: 40 by default. */
  readonly maxLevel?: NumberSpec;
  /** The most steps: 100,000 by default. */
  readonly maxSteps?: NumberSpec;
  /** The longest step. */
  readonly maxStep?: NumberSpec;
}

export interface OutputSpec {
  /** Points at which the solution is recorded. */
  readonly probes?: readonly PointSpec[];
  /** Straight cuts `[from, to]` by name, along which u is recorded at each frame. */
  readonly lines?: Readonly<Record<string, readonly PointSpec[]>> | null;
  /** Times at which a frame is written; a step ends on each. */
  readonly times?: readonly NumberSpec[];
  /** Writes a frame every so many steps. */
  readonly every?: NumberSpec;
}

/** A number to enclose in a proved interval: one of `mean`, `at`, `heatFlow` and `heat`. */
export interface QuantitySpec {
  /** The mean of u over a region or a named boundary. `all` is the whole body, and `boundary` the whole boundary. */
  readonly mean?: string | number;
  /** A sensor: a smooth mean of u over a small ball around this point. */
  readonly at?: PointSpec;
  /** Of that ball. By default 1e-5 of the domain's diagonal, and with an `endTime` 1e-3. */
  readonly radius?: NumberSpec;
  /** The heat per time that enters a steady body through a named boundary. */
  readonly heatFlow?: string | number;
  /** The heat that has entered through a named boundary since time 0. */
  readonly heat?: string | number;
  /** When it is taken; by default at the `endTime`. */
  readonly time?: NumberSpec;
  /** The greatest half-width: a number, or a share of the value such as `"0.1%"`. */
  readonly within?: NumberSpec;
}

/** How a CSV file is read. Each key is needed only where the file leaves it open. */
export interface TableFileSpec {
  /** The columns of t and of the value, each by its heading or its number from 1. */
  readonly columns?: readonly (string | number)[];
  /** Settles numbers such as `1,234`. */
  readonly decimal?: "point" | "comma";
  /** Settles dates such as `01/02/2024`. */
  readonly dates?: "dayFirst" | "monthFirst";
}

/** A function of one variable, from `points` or from a `file`. Beyond its ends it keeps their values. */
export interface TableSpec extends TableFileSpec {
  /** `[[t, value], …]`, ascending in t. Two points with the same t make a jump. */
  readonly points?: readonly PointSpec[];
  /** A CSV file, relative to the problem file. `defineProblem` reads no files: give it the `points` from `readTable`. */
  readonly file?: string;
  /** `linear` by default. `step` keeps each value until the next point. */
  readonly interpolation?: "linear" | "step";
  /** `true` repeats the table from its first point to its last. A number is the period. */
  readonly periodic?: boolean | NumberSpec;
}

export interface ProblemSpec extends MaterialSpec {
  /** For editors; ignored. */
  readonly $schema?: string;
  /** The version of this format: 1. */
  readonly version?: NumberSpec;
  readonly name?: string | number | null;
  readonly domain: DomainSpec | Domain<RootMesh>;
  /** Takes the domain as the section of a body of revolution: x is the radius and y the axis. */
  readonly axisymmetric?: boolean;
  /** Named formulas, for use in any other. */
  readonly define?: Readonly<Record<string, number | string>> | null;
  /** Functions given by points, which any formula may call, as in `outside(t)`. */
  readonly tables?: Readonly<Record<string, TableSpec>> | null;
  /** Data that differ by region. What a region leaves out comes from the top level. */
  readonly regions?: Readonly<Record<string, RegionSpec | null>> | null;
  /** Later entries win, and what the list leaves out is insulated. With no list, u is `exact` or 0 on the boundary. */
  readonly boundary?: readonly BoundarySpec[];
  /** Without it the problem is steady. */
  readonly endTime?: NumberSpec;
  /** Times at which the data may jump. */
  readonly breakpoints?: readonly NumberSpec[];
  readonly method?: MethodSpec | null;
  readonly control?: ControlSpec | null;
  readonly output?: OutputSpec | null;
  /** By name. With a `within` and no goal in `control`, they alone steer the run. */
  readonly quantities?: Readonly<Record<string, QuantitySpec>> | null;
}
