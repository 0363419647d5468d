// Makes the roots of an adaptive run follow its data, and hands on to them what was assigned to the roots as given.

import type { Formula } from "../../formula/index.js";
import { maySwitchInSpace } from "../../formula/switches/index.js";
import type { Features } from "../../mesh/fitting/features.js";
import { type Blueprint, fitRoots, type Labels } from "../../mesh/fitting/fit.js";
import { inherit } from "../../mesh/fitting/lineage.js";
import { SidePath } from "../../mesh/fitting/side-path.js";
import { planeRoots } from "../../mesh/roots.js";
import { cellOfSide } from "../../mesh/sides.js";
import type { BoundaryRules } from "../boundary.js";
import { piecesOf } from "../boundary-selection.js";
import type { Context } from "../context.js";
import type { Layout } from "../materials.js";
import type { Datum, Material } from "../problem.js";
import { type Seam, Seams } from "./seams.js";

const diffusionOf = ({ diffusion }: Material): Datum[] => diffusion.rows.flatMap((row, axis) => row.slice(axis));
const sourcesOf = ({ source, reaction }: Material): Datum[] => (reaction ? [source, reaction] : [source]);

/** Only a mesh with a blueprint is ours to change for speed. Others are divided where the boundary data need it. */
export function fitLayout(
  given: Layout,
  rules: BoundaryRules,
  blueprint: Blueprint | undefined,
  context: Context,
  byBound: boolean,
): Layout {
  const search = new Search(given, rules, context);
  const { endTime = 0 } = context;
  // The most needed first. What comes later is given up first.
  const wishes = [search.divisions(), search.onBoundary("jumps", true)];
  if (blueprint) {
    wishes.push(
      search.inside("jumps", diffusionOf, endTime),
      search.onBoundary("jumps", false),
      search.inside("jumps", sourcesOf, endTime),
      search.inside("jumps", ({ initial }) => (endTime > 0 ? [initial] : []), 0),
      search.inside("kinks", diffusionOf, endTime),
      search.onBoundary("kinks", true),
      search.onCircles(diffusionOf, endTime),
      search.onCircles(sourcesOf, endTime),
      // The bound charges a jump of U on an edge more than the cut cells that would stand for it.
      search.onCircles(({ initial }) => (endTime > 0 && !byBound ? [initial] : []), 0),
    );
  }
  const wanted = wishes.filter(
    ({ stretches, arcs = [], points }) => stretches.length + arcs.length + points.length > 0,
  );
  if (wanted.length === 0) return given;
  const { domain, materials, materialOf } = given;
  const labels = labelsOf(given, rules);
  for (; wanted.length > 0; wanted.pop()) {
    const stretches = new Map(wanted.flatMap((wish) => wish.stretches).map((stretch) => [stretch.join(), stretch]));
    const features = {
      stretches: [...stretches.values()],
      arcs: wanted.flatMap(({ arcs = [] }) => arcs),
      points: wanted.flatMap(({ points }) => points),
    };
    const lineage = fitRoots(planeRoots(domain.roots), blueprint, features, labels);
    if (lineage === "unchanged") break;
    if (!lineage) continue;
    const { roots, parentOf, parentSideOf } = lineage;
    const [regions, boundaries] = [inherit(domain.regions, parentOf), inherit(domain.boundaries, parentSideOf)];
    return {
      domain: { ...domain, roots, regions, boundaries },
      materials,
      materialOf: parentOf.map((parent) => materialOf[parent]),
      parentSideOf,
    };
  }
  return given;
}

class Search {
  private readonly seams: Seams;
  private readonly switching = new Map<Datum, Formula | undefined>();
  /** The pieces of the boundary on each of which one entry is in force. */
  private readonly pieces;

  constructor(
    private readonly layout: Layout,
    rules: BoundaryRules,
    private readonly context: Context,
  ) {
    const { domain, materials, materialOf } = layout;
    this.seams = new Seams(planeRoots(domain.roots));
    this.pieces = [...domain.roots.boundarySides()].flatMap((side) => {
      const path = new SidePath(planeRoots(domain.roots), side);
      return piecesOf(path.chord, rules.selection.divisions(side, path)).map((stretch, k) => {
        const entry = rules.selection.entryAt(side, path.middle(stretch));
        return {
          side,
          path,
          stretch,
          isFirst: k === 0,
          condition: rules.conditionOf(entry, materials[materialOf[cellOfSide(side)]]),
        };
      });
    });
  }

  divisions(): Features {
    const later = this.pieces.filter(({ isFirst }) => !isFirst);
    return { stretches: [], points: later.map(({ side, stretch }) => ({ side, at: stretch[0] })) };
  }

  /** In the Dirichlet data if `held`, or else in all others. */
  onBoundary(seam: Seam, held: boolean): Features {
    const points = this.pieces.flatMap(({ side, path, stretch, condition }) => {
      if ((condition.kind === "dirichlet") !== held) return [];
      const data = condition.kind === "robin" ? [condition.value, condition.coefficient] : [condition.value];
      return data.flatMap((datum) => {
        const formula = this.formulaOf(datum);
        const found = formula ? this.seams.points(formula, path, stretch, this.context.endTime ?? 0, seam) : [];
        return found.map((at) => ({ side, at }));
      });
    });
    return { stretches: [], points };
  }

  inside(seam: Seam, dataOf: (material: Material) => Datum[], endTime: number): Features {
    const stretches = this.formulasOf(dataOf).flatMap(({ formula, within }) =>
      this.seams.stretches(formula, within, endTime, seam),
    );
    return { stretches, points: [] };
  }

  onCircles(dataOf: (material: Material) => Datum[], endTime: number): Features {
    const arcs = this.formulasOf(dataOf).flatMap(({ formula, within }) => this.seams.arcs(formula, within, endTime));
    return { stretches: [], arcs, points: [] };
  }

  /** Those that may switch, each with the roots on which it holds. */
  private formulasOf(dataOf: (material: Material) => Datum[]): { formula: Formula; within: number[] }[] {
    const { materials, materialOf } = this.layout;
    const formulas = materials.map((material) => new Set(dataOf(material).map((datum) => this.formulaOf(datum))));
    return [...new Set(formulas.flatMap((set) => [...set]))]
      .filter((formula) => formula !== undefined)
      .map((formula) => ({
        formula,
        within: [...materialOf.keys()].filter((root) => formulas[materialOf[root]].has(formula)),
      }));
  }

  /** Undefined if there is nothing to look for. */
  private formulaOf(datum: Datum): Formula | undefined {
    const { formula } = datum;
    if (!this.switching.has(datum))
      this.switching.set(datum, formula && maySwitchInSpace(formula) ? formula : undefined);
    return this.switching.get(datum);
  }
}

function labelsOf({ domain: { roots, regions, boundaries } }: Layout, { selection }: BoundaryRules): Labels {
  const ofSide = new Int32Array(roots.corners.length);
  const numbers = new Map<string, number>();
  for (const side of roots.boundarySides()) {
    const label = selection.labelOf(side);
    if (!numbers.has(label)) numbers.set(label, numbers.size);
    ofSide[side] = numbers.get(label) as number;
  }
  return {
    ofRoot: toldApart(new Int32Array(roots.count), 1, regions),
    ofSide: toldApart(ofSide, numbers.size, boundaries),
  };
}

/** Changes `labels`, which are below `count`, so that items of one label are in the same sets. */
function toldApart(labels: Int32Array, count: number, sets: ReadonlyMap<string, Int32Array>): Int32Array {
  let next = count;
  for (const set of sets.values()) {
    const fresh = new Map<number, number>();
    for (const item of set) {
      if (!fresh.has(labels[item])) fresh.set(labels[item], next++);
      labels[item] = fresh.get(labels[item]) as number;
    }
  }
  return labels;
}
