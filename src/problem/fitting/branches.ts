/*
 * Intervals cannot tell that a curved root only touches a jump. So where it is proved that a comparison has one value on a
 * whole root, the root gets a material whose formulas have that value in its place.
 */
import { memo } from "../../base/memo.js";
import { known, type Node, postOrder } from "../../formula/graph.js";
import { Formula } from "../../formula/index.js";
import { conicSwitches } from "../../formula/switches/conics.js";
import { middleOf } from "../../mesh/fitting/features.js";
import { planeRoots } from "../../mesh/roots.js";
import type { Context } from "../context.js";
import type { CheckedDatum } from "../datum.js";
import { tensorOf } from "../diffusion.js";
import type { Layout } from "../materials.js";
import type { Datum, Material } from "../problem.js";
import { avoiding } from "./root-signs.js";

/** With more pairs of a root and a comparison in one datum, or more new materials, the formulas stay whole. */
const MOST = { pairs: 2_000_000, materials: 500 };

export function settleBranches(layout: Layout, context: Context): Layout {
  const roots = planeRoots(layout.domain.roots);
  if (!roots.bends) return layout;
  const switchesOf = memo(({ graph, node }: Formula) => {
    const found = [...conicSwitches(node)];
    return (found.length * roots.count > MOST.pairs ? [] : found).map(([own, conics]) => ({
      formula: Formula.of(graph, own),
      tests: conics.map((conic) => avoiding(roots, conic)),
    }));
  });
  const settled = (given: Datum, root: number): CheckedDatum => {
    const datum = given as CheckedDatum;
    const switches = datum.formula ? switchesOf(datum.formula) : [];
    if (switches.length === 0) return datum;
    const middle = middleOf(roots, root);
    const values = switches.map(({ formula, tests }) =>
      tests.every((avoids) => avoids(root)) ? formula.at(middle, 0) : undefined,
    );
    const formula = context.shared(["branch", datum, values.join()], () =>
      withValues(datum.formula as Formula, new Map(switches.map((own, k) => [own.formula.node, values[k]]))),
    );
    // What is wrong with a value is left for the run to refuse, with its place.
    if (formula === datum.formula || !Number.isFinite(formula.constant ?? 0)) return datum;
    return context.shared(["settled", datum, formula], () => datum.as(formula));
  };
  const materialAt = (root: number): Material => {
    const given = layout.materials[layout.materialOf[root]];
    const { rows, below } = given.diffusion;
    const written = rows.flat();
    for (const { row, column, entry } of below) written[row * rows.length + column] = entry;
    const ofEntry = memo((entry: Datum) => settled(entry, root));
    const entries = written.map((entry) => ofEntry(entry));
    const isKept =
      written.every((entry, k) => entry === entries[k]) || rows.some((row, k) => (ofEntry(row[k]).constant ?? 1) <= 0);
    const diffusion = isKept
      ? given.diffusion
      : context.shared(["tensor", ...entries], () => tensorOf(entries, rows[0][0].key.replace(/\[0\]\[0\]$/, "")));
    const own = given.reaction && settled(given.reaction, root);
    const reaction = (own?.constant ?? 0) < 0 ? given.reaction : own?.constant === 0 ? undefined : own;
    const [source, initial] = [settled(given.source, root), settled(given.initial, root)];
    const make = (): Material => ({ ...given, diffusion, reaction, source, initial });
    return context.shared(["settled material", given, diffusion, reaction, source, initial], make);
  };
  const indices = new Map<Material, number>();
  const materialOf = layout.materialOf.map((_, root) => {
    const material = materialAt(root);
    if (!indices.has(material)) indices.set(material, indices.size);
    return indices.get(material) as number;
  });
  return indices.size > layout.materials.length + MOST.materials
    ? layout
    : { ...layout, materials: [...indices.keys()], materialOf };
}

export function withValues({ graph, node: root }: Formula, values: ReadonlyMap<Node, number | undefined>): Formula {
  const copies = new Map<Node, Node>();
  for (const node of postOrder([root])) {
    const [value, operands] = [values.get(node), node.operands.map((operand) => known(copies, operand))];
    copies.set(node, value === undefined ? graph.rebuild(node, operands) : graph.number(value));
  }
  return Formula.of(graph, known(copies, root));
}
