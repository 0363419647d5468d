// The planes, square to an axis, on which a problem's formulas switch. The roots of a box or of blocks can follow those.

import { InputError } from "../../base/errors.js";
import { Formulas } from "../../formula/index.js";
import { type Feature, maySwitchInSpace, switchPlanes } from "../../formula/switches/index.js";
import type { Planes } from "../../mesh/grid.js";
import type { Numbers } from "../numbers.js";
import type { ProblemSpec } from "../spec.js";

export interface Wish {
  readonly planes: Planes;
  readonly isOnBoundary: boolean;
  /** Whether a plane very near another is meant as a tolerance, as in `where: x < 1e-6`. */
  readonly isLoose: boolean;
}

/** The wishes for a domain within a box. The most needed come first. */
export type Wishes = (box: readonly number[]) => Wish[];

export function dataPlanes(spec: ProblemSpec, { define, tables, dimension }: Numbers, endTime = 0): Wishes {
  const regions = Object.values(spec.regions ?? {}).map((region) => region ?? {});
  const [materials, entries] = [[spec, ...regions], spec.boundary ?? []];
  let formulas: Formulas | undefined;
  const parse = (text: string) => {
    formulas ??= new Formulas(define, tables, dimension);
    try {
      return [formulas.parse(text, "")];
    } catch (error) {
      // Whoever reads it for its value refuses it under its key.
      if (error instanceof InputError) return [];
      throw error;
    }
  };
  return (box) => {
    const wish = (given: readonly unknown[], feature: Feature, kind: Partial<Wish> = {}, until = endTime): Wish => {
      const found = [...new Set(given.flat(3))]
        .flatMap((text) => (typeof text === "string" ? parse(text) : []))
        .filter(maySwitchInSpace)
        .flatMap((formula) => switchPlanes(formula, box, until, feature));
      const along = (axis: number): number[] =>
        found.filter(({ normal }) => normal.every((own, k) => own === Number(k === axis))).map(({ offset }) => offset);
      const planes = Array.from({ length: dimension }, (_, axis) => along(axis));
      return { planes, isOnBoundary: false, isLoose: false, ...kind };
    };
    const whereIf = (hasOn: boolean) =>
      entries.filter(({ on }) => (on !== undefined) === hasOn).map(({ where }) => where);
    const [diffusions, held] = [materials.map(({ diffusion }) => diffusion), entries.map(({ dirichlet }) => dirichlet)];
    const others = entries.map(({ neumann, robin }) => [neumann, robin?.coefficient, robin?.ambient]);
    const isOnBoundary = true;
    // biome-ignore format: one wish a row
    return [
      wish(whereIf(true), "jumps", { isOnBoundary }, 0),
      wish(whereIf(false), "jumps", { isOnBoundary, isLoose: true }, 0),
      wish(regions.map(({ where }) => where), "jumps", {}, 0),
      wish(held, "jumps", { isOnBoundary }),
      wish(diffusions, "jumps"),
      wish(others, "jumps", { isOnBoundary }),
      wish(materials.map(({ source, reaction, exact }) => [source, reaction, exact]), "jumps"),
      wish(endTime > 0 ? materials.map(({ initial }) => initial) : [], "jumps", {}, 0),
      wish(diffusions, "kinks"),
      wish(held, "kinks"),
    ];
  };
}
