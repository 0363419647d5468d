// The loops of a drawing, as SVG on its board and as the outlines of a problem.

export const DIVISIONS = 20;

/** In steps of the grid. */
export type Place = readonly [number, number];

/** A loop is corners with points of arcs between them, or else a circle's centre and a point of its rim. */
export interface Mark {
  readonly kind: "corner" | "arc" | "circle";
  readonly at: Place;
}

export const onBoard = ([x, y]: Place): string => `${x} ${DIVISIONS - y}`;
export const written = (place: readonly number[]): string => place.map((steps) => steps / DIVISIONS).join(", ");

const apart = (a: Place, b: Place): number => Math.hypot(b[0] - a[0], b[1] - a[1]);

function arcTo(from: Place, via: Place, to: Place): string {
  const [ax, ay, bx, by] = [from[0] - via[0], from[1] - via[1], to[0] - via[0], to[1] - via[1]];
  const turn = ax * by - ay * bx;
  if (turn === 0) return `L${onBoard(via)} ${onBoard(to)}`;
  const radius = (apart(from, via) * apart(via, to) * apart(from, to)) / (2 * Math.abs(turn));
  return `A${radius} ${radius} 0 ${Number(ax * bx + ay * by > 0)} ${Number(turn > 0)} ${onBoard(to)}`;
}

export function trace(marks: readonly Mark[]): string {
  if (marks[0]?.kind === "circle" && marks.length > 1) {
    const [[x, y], r] = [marks[0].at, apart(marks[0].at, marks[1].at)];
    return `M${onBoard([x + r, y])}a${r} ${r} 0 0 0 ${-2 * r} 0a${r} ${r} 0 0 0 ${2 * r} 0`;
  }
  const steps = marks.map(({ kind, at }, i) => {
    if (i === 0) return `M${onBoard(at)}`;
    if (marks[i - 1].kind === "arc") return arcTo(marks[i - 2].at, marks[i - 1].at, at);
    return kind === "arc" && i + 1 < marks.length ? "" : `L${onBoard(at)}`;
  });
  return steps.join("");
}

/** As JSON. */
export function outlineOf(loop: readonly Mark[]): string {
  if (loop[0].kind === "circle") {
    const radius = Number((apart(loop[0].at, loop[1].at) / DIVISIONS).toPrecision(12));
    return `{ "circle": [${written(loop[0].at)}, ${radius}] }`;
  }
  return `[${loop.map(({ kind, at }) => (kind === "arc" ? `{ "arc": [${written(at)}] }` : `[${written(at)}]`)).join(", ")}]`;
}
