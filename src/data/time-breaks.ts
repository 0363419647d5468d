// The instants at which a datum jumps or kinks in time.
import { once } from "../base/once.js";
import { type Break, findBreaks } from "../formula/enclosure/breaks.js";
import { Enclosure } from "../formula/enclosure/enclosure.js";
import { isUndecided, jumpsBetween } from "../formula/enclosure/switches.js";
import { inSpace, inTime } from "../formula/graph.js";
import type { Datum, Problem } from "../problem/problem.js";
import { Frame, type Span, timeRounding } from "./frame.js";

/** More breaks than this in one datum are left to the remainders, which pay for them. */
const MOST_BREAKS = 1_000_000;

function enclosuresOf(data: readonly Datum[]): Enclosure[] {
  const formulas = new Set(data.flatMap(({ formula }) => (formula?.variesInTime ? formula : [])));
  const enclosures = Array.from(formulas, ({ graph, node }) => new Enclosure(graph, node));
  return enclosures.filter(({ switches }) => switches.some(({ node }) => inTime(node)));
}

export class TimeBreaks {
  /** Ascending, within the run. */
  readonly all = once((): Break[] => {
    const { materials, conditions, endTime, control } = this.problem;
    if (endTime === undefined) return [];
    const data = [
      ...materials.flatMap(({ source, reaction = source, diffusion }) => [source, reaction, ...diffusion.rows.flat()]),
      ...conditions.flatMap((own) => (own.kind === "robin" ? [own.value, own.coefficient] : [own.value])),
    ];
    const line = { box: (from: number, to: number) => this.box([from, to]), rounding: timeRounding };
    const most = Math.min(MOST_BREAKS, Math.max(control.maxSteps, 100_000));
    const found = enclosuresOf(data).flatMap((enclosure) => {
      const switches = enclosure.switches.filter(({ a }) => inTime(a.node) && !inSpace(a.node));
      const { breaks } = findBreaks(enclosure, switches, line, [0, endTime], most);
      return breaks.length > most ? [] : breaks;
    });
    return found.sort((a, b) => a.at - b.at);
  });
  private readonly dirichlet = once(() =>
    enclosuresOf(this.problem.conditions.flatMap(({ kind, value }) => (kind === "dirichlet" ? value : []))),
  );
  private readonly domain: Frame;

  constructor(private readonly problem: Problem) {
    this.domain = Frame.around(problem.domain.roots);
  }

  /** Those inside a span, and further than rounding from its ends and from each other. */
  within([from, to]: Span): number[] {
    const all = this.all();
    let [low, high] = [0, all.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (all[middle].at > from) high = middle;
      else low = middle + 1;
    }
    const times: number[] = [];
    for (let i = low; i < all.length && all[i].at < to - timeRounding(to) / 2; i++) {
      const { at } = all[i];
      if (at > (times.at(-1) ?? from) + timeRounding(at) / 2) times.push(at);
    }
    return times;
  }

  /** False only if no formula of a Dirichlet condition jumps within rounding of a time. A kink in t may start a ramp that narrow. */
  dirichletMayJump(t: number): boolean {
    const box = this.box([t - 2 * timeRounding(t), t + 2 * timeRounding(t)]);
    return this.dirichlet().some((enclosure) => {
      enclosure.evaluate(box);
      return enclosure.switches.some(
        (slot) =>
          isUndecided(slot) && inTime(slot.node) && (!inSpace(slot.node) || jumpsBetween(slot, slot.first, slot.last)),
      );
    });
  }

  private box(span: Span): ReturnType<Frame["box"]> {
    return this.domain.box(this.domain.outline.corners, span);
  }
}
