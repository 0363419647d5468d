// The dialog in which an outline with holes is drawn on a grid over the unit square.
import { find } from "../dom.js";
import { arrowOf } from "../viewer/camera.js";
import { DIVISIONS, type Mark, onBoard, outlineOf, type Place, trace, written } from "./drawn-loops.js";

const same = (mark: Mark | undefined, [x, y]: Place): boolean => mark?.at[0] === x && mark.at[1] === y;

export class Drawing {
  private readonly dialog = find<HTMLDialogElement>("#drawing");
  private readonly board = find<SVGSVGElement>("#board");
  private readonly refusal = find("#refusal");
  private readonly tool = find<HTMLSelectElement>("#tool");
  private closed: Mark[][] = [];
  private open: Mark[] = [];
  private pen: Place = [DIVISIONS / 2, DIVISIONS / 2];

  /** `use` is given the domain as JSON. If it fails, the dialog stays open and shows the reason. */
  constructor(private readonly use: (domain: string) => Promise<void>) {
    const { board } = this;
    const lines = Array.from({ length: DIVISIONS + 1 }, (_, i) => `M${i} 0v${DIVISIONS}M0 ${i}h${DIVISIONS}`);
    board.setAttribute("viewBox", `-1 -1 ${DIVISIONS + 2} ${DIVISIONS + 2}`);
    find(".grid", board).setAttribute("d", lines.join(""));
    board.onpointermove = (event) => this.point(event);
    board.onclick = (event) => {
      this.point(event);
      this.place();
    };
    board.onkeydown = (event) => this.key(event);
    find("#undo").onclick = () => this.undo();
    find("#clear").onclick = () => {
      [this.closed, this.open] = [[], []];
      this.changed();
    };
    find("#cancel").onclick = () => this.dialog.close();
    find("#use").onclick = () => this.apply();
  }

  /** The last drawing is still there, to go on with. */
  show(): void {
    this.dialog.showModal();
    this.board.focus();
    this.changed();
  }

  private async apply(): Promise<void> {
    const { closed, open } = this;
    try {
      if (open.length < 3 && (open.length > 0 || closed.length === 0)) {
        const loop = closed.length > 0 ? "The last hole" : "The outline";
        if (open[0]?.kind === "circle") throw new Error(`${loop} is a circle that needs a point of its rim.`);
        throw new Error(`${loop} needs at least three corners, and has ${open.length}.`);
      }
      await this.use(this.domain());
      this.dialog.close();
    } catch (error) {
      this.refusal.textContent = `The drawing was not used. ${(error as Error).message}`;
    }
  }

  private get loops(): Mark[][] {
    return this.open.length >= 3 ? [...this.closed, this.open] : this.closed;
  }

  private domain(): string {
    const [outline, ...holes] = this.loops.map(outlineOf);
    const named = holes.map((hole, i) => `"hole${i + 1}": ${hole}`);
    return `{ "polygon": ${outline}${holes.length > 0 ? `, "holes": { ${named.join(", ")} }` : ""} }`;
  }

  private point({ clientX, clientY }: MouseEvent): void {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.board.getScreenCTM()?.inverse());
    this.movePen(x, DIVISIONS - y);
  }

  private movePen(x: number, y: number): void {
    const snapped = (value: number): number => Math.min(DIVISIONS, Math.max(0, Math.round(value)));
    this.pen = [snapped(x), snapped(y)];
    this.draw();
  }

  private key(event: KeyboardEvent): void {
    const arrow = arrowOf(event.key);
    if (arrow) this.movePen(this.pen[0] - arrow[0], this.pen[1] - arrow[1]);
    else if (event.key === "Enter" || event.key === " ") this.place();
    else if (event.key === "Backspace") this.undo();
    else return;
    event.preventDefault();
  }

  /** What the pen would set. A loop stays what it began as, and an arc lies between two corners. */
  private get next(): Mark {
    const { open, pen: at } = this;
    if ((open[0]?.kind ?? this.tool.value) === "circle") return { kind: "circle", at };
    return { kind: this.tool.value === "arc" && open.at(-1)?.kind === "corner" ? "arc" : "corner", at };
  }

  private place(): void {
    const { open, pen, next } = this;
    if (open.length >= 3 && same(open[0], pen)) this.closed.push(open.splice(0));
    else if (!open.some((mark) => same(mark, pen))) open.push(next);
    if (next.kind === "circle" && open.length === 2) this.closed.push(open.splice(0));
    this.changed();
  }

  private undo(): void {
    if (this.open.length > 0) this.open.pop();
    else this.open = this.closed.pop() ?? [];
    if (this.open[0]?.kind === "circle") this.open.length = 1;
    this.changed();
  }

  private changed(): void {
    this.refusal.textContent = "";
    this.draw();
  }

  private draw(): void {
    const { closed, open, pen } = this;
    const paths = {
      shape: closed.map((loop) => `${trace([...loop, loop[0]])}z`).join("") + trace(open),
      next: trace([...open.slice(open.at(-1)?.kind === "arc" ? -2 : -1), this.next]),
      corners: [...closed.flat(), ...open].map(({ at }) => `M${onBoard(at)}h0`).join(""),
      pen: `M${onBoard(pen)}m-.4 0h.8m-.4-.4v.8`,
    };
    for (const [name, path] of Object.entries(paths)) find(`.${name}`, this.board).setAttribute("d", path);
    find("#pen").textContent = `(${written(pen)})`;
  }
}
