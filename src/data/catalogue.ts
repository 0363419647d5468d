// The data of a problem by their role, each with its enclosure if it has one.

import { memo } from "../base/memo.js";
import { once } from "../base/once.js";
import { commonFactor } from "../formula/enclosure/terms.js";
import type { Node } from "../formula/graph.js";
import { Formula } from "../formula/index.js";
import type { Condition, Datum, Diffusion, Problem } from "../problem/problem.js";
import { holdsThroughout, isBounded, isNotNegative, isPositive } from "./bounded.js";
import type { Range } from "./branches.js";
import { type Continuity, dirichletContinuity } from "./continuity.js";
import { EnclosedFormula } from "./enclosed-formula.js";
import { Frame, type Span } from "./frame.js";
import { timeOrderOf } from "./patch.js";
import { TimeBreaks } from "./time-breaks.js";
import { upperTriangle } from "./upper-triangle.js";

/** One role's data, for each material or for each condition. */
export interface Role<T = EnclosedFormula> {
  /** Undefined where there is nothing to enclose, and for a datum that can only be sampled. */
  readonly enclosed: readonly (T | undefined)[];
  /** The datum where it can only be sampled: a plain function, or a formula with a singularity. */
  readonly sampled: readonly (Datum | undefined)[];
}

/** a = φ B. Taking out the common factor keeps a strong anisotropy definite where that factor varies. */
export interface EnclosedTensor {
  /** The upper triangles of a and of B, row by row. */
  readonly entries: readonly EnclosedFormula[];
  readonly shape: readonly EnclosedFormula[];
  readonly factor: EnclosedFormula;
  /** Of B; undefined for a diagonal one. */
  readonly determinant: EnclosedFormula | undefined;
}

/** Makes enclosures for one datum, and proves their ranges where that datum applies. */
interface Prover {
  enclose(formula: Formula, continuous?: boolean): EnclosedFormula;
  holds(formula: EnclosedFormula, accept: (range: Range) => boolean): boolean;
}

const varying = (datum: Datum): Datum | undefined => (datum.constant === undefined ? datum : undefined);

function encloseLoad({ formula }: Datum, { enclose, holds }: Prover): EnclosedFormula | undefined {
  const enclosed = formula && enclose(formula);
  return enclosed?.terms().every(({ factor, field }) => holds(factor, isBounded) && holds(field, isBounded))
    ? enclosed
    : undefined;
}

function encloseWhole({ formula }: Datum, { enclose, holds }: Prover, continuous = false): EnclosedFormula | undefined {
  const enclosed = formula && enclose(formula, continuous);
  return enclosed && holds(enclosed, isBounded) ? enclosed : undefined;
}

function encloseRate(datum: Datum, prover: Prover): EnclosedFormula | undefined {
  const enclosed = encloseWhole(datum, prover);
  return enclosed && prover.holds(enclosed, isNotNegative) ? enclosed : undefined;
}

function encloseTensor({ rows }: Diffusion, { enclose: make, holds }: Prover): EnclosedTensor | undefined {
  const { pairs, at } = upperTriangle(rows.length);
  const formulas = pairs.map(([i, j]) => rows[i][j].formula);
  if (!formulas.every((formula) => formula !== undefined)) return undefined;
  const { graph } = formulas[0];
  const enclose = memo((node: Node) => make(Formula.of(graph, node)));
  const nodes = formulas.map(({ node }) => node);
  const diagonal = pairs.every(([i, j]) => i === j || rows[i][j].constant === 0);
  // Any factor divides 0.
  const present = nodes.filter((node) => node !== graph.zero);
  const { common, rests } = commonFactor(graph, present);
  const isFactored = !diagonal && holds(enclose(common), isPositive);
  const shape = isFactored ? nodes.map((node) => rests[present.indexOf(node)] ?? node) : nodes;
  /** Of the first rows and some columns, by its last row. */
  const minor = (columns: readonly number[]): Node =>
    columns.reduceRight((sum, column, k) => {
      const term = graph.mul(
        shape[at(columns.length - 1, column)],
        columns.length > 1 ? minor(columns.toSpliced(k, 1)) : 1,
      );
      return (columns.length - k) % 2 ? graph.add(sum, term) : graph.sub(sum, term);
    }, graph.zero);
  // Sylvester's criterion.
  const minors = diagonal ? [] : rows.slice(1).map((_, k) => enclose(minor([...Array(k + 2).keys()])));
  const definite =
    pairs.every(([i, j], k) => holds(enclose(shape[k]), i === j ? isPositive : isBounded)) &&
    minors.every((own) => holds(own, isPositive));
  if (!definite) return undefined;
  const factor = enclose(isFactored ? common : graph.one);
  return { entries: nodes.map(enclose), shape: shape.map(enclose), factor, determinant: minors.at(-1) };
}

/** Each role is examined when it is first asked for. */
export class Catalogue {
  readonly source = once(() => this.inCells((material) => varying(material.source), encloseLoad));
  readonly initial = once(() => this.inCells((material) => varying(material.initial), encloseLoad, [0, 0]));
  readonly diffusion = once((): Role<EnclosedTensor> => {
    const { enclosed, sampled } = this.inCells(
      ({ diffusion }) => (diffusion.variesInSpace || diffusion.variesInTime ? diffusion : undefined),
      encloseTensor,
    );
    const entryOf = ({ rows }: Diffusion): Datum => rows.flat().find(({ formula }) => !formula) ?? rows[0][0];
    return { enclosed, sampled: sampled.map((tensor) => tensor && entryOf(tensor)) };
  });
  readonly reaction = once(() => this.inCells(({ reaction }) => reaction && varying(reaction), encloseRate));
  /** The data of Neumann conditions, and the ambient values of Robin ones. */
  readonly inflow = once(() =>
    this.onSides(({ kind, value }) => (kind === "dirichlet" ? undefined : varying(value)), encloseLoad),
  );
  readonly robin = once(() =>
    this.onSides((condition) => (condition.kind === "robin" ? varying(condition.coefficient) : undefined), encloseRate),
  );
  readonly continuity = once((): Continuity => dirichletContinuity(this.problem));
  readonly dirichlet = once(() =>
    this.onSides(
      ({ kind, value }) => (kind === "dirichlet" ? varying(value) : undefined),
      (datum, prover) => encloseWhole(datum, prover, !this.continuity().unproved.has(datum)),
    ),
  );
  readonly breaks = once(() => new TimeBreaks(this.problem));

  constructor(private readonly problem: Problem) {}

  /** The data that the bound of this problem can only sample. */
  get sampled(): Datum[] {
    const { source, initial, diffusion, reaction, inflow, robin, dirichlet } = this;
    const roles = [
      source,
      diffusion,
      reaction,
      inflow,
      robin,
      dirichlet,
      ...(this.problem.endTime === undefined ? [] : [initial]),
    ];
    const found = roles.flatMap((role) => role().sampled.filter((datum) => datum !== undefined));
    return [...new Set([...found, ...this.continuity().unproved])];
  }

  private inCells<Given, T>(
    pick: (material: Problem["materials"][number]) => Given | undefined,
    enclose: (given: Given, prover: Prover) => T | undefined,
    span?: Span,
  ) {
    const { materials, materialOf, domain } = this.problem;
    return this.examine(materials.map(pick), materialOf, (root) => Frame.ofRoot(domain.roots, root), enclose, span);
  }

  private onSides(
    pick: (condition: Condition) => Datum | undefined,
    enclose: (datum: Datum, prover: Prover) => EnclosedFormula | undefined,
  ): Role {
    const { conditions, conditionOf, domain } = this.problem;
    return this.examine(conditions.map(pick), conditionOf, (side) => Frame.ofSide(domain.roots, side), enclose);
  }

  private examine<Given, T>(
    data: readonly (Given | undefined)[],
    pieceOf: Int32Array,
    frameOf: (top: number) => Frame,
    enclose: (given: Given, prover: Prover) => T | undefined,
    span: Span = [0, this.problem.endTime ?? 0],
  ): { enclosed: (T | undefined)[]; sampled: (Given | undefined)[] } {
    const around = once(() => Frame.around(this.problem.domain.roots));
    const found = new Map<Given | undefined, T | undefined>();
    for (const given of new Set(data)) {
      const frames = once(() => [...pieceOf.keys()].filter((top) => data[pieceOf[top]] === given).map(frameOf));
      const prover: Prover = {
        enclose: (formula, continuous) =>
          new EnclosedFormula(formula, { endTime: span[1], timeOrder: timeOrderOf(this.problem.method) }, continuous),
        holds: ({ enclosure }, accept) => holdsThroughout(enclosure, accept, around(), frames, span),
      };
      found.set(given, given && enclose(given, prover));
    }
    return {
      enclosed: data.map((given) => found.get(given)),
      sampled: data.map((given) => (found.get(given) ? undefined : given)),
    };
  }
}
