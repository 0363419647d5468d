// What part of the domain is in the window, and the gestures and keys that change it.
import { type Point, type View, wholeView } from "../../plot/view.js";

/** Room for the names of the boundaries. */
const MARGIN = 26;
/** The zoom buttons take this width beside the domain, unless the window is narrow and they lie below it. */
const [BUTTONS, NARROW] = [44, 540];
/** The whole domain may span this many pixels. Beyond it, doubles no longer place a cell within a fraction of one. */
const MOST_PIXELS = 2 ** 48;
const [KEY_STEP, KEY_TURN] = [48, 20];
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

export const arrowOf = (key: string): [number, number] | undefined => ARROWS[key];

/** A body that a drag turns, by so many CSS pixels to the right and upwards. */
export interface Turntable {
  readonly mostZoom: number;
  turnBy(dx: number, dy: number): void;
  turnBack(): void;
}

export class Camera {
  /** 1 shows the whole domain. */
  zoom = 1;
  turntable: Turntable | undefined;
  private box: readonly number[] | undefined;
  private x = 0;
  private y = 0;
  private flight = 0;
  private readonly pointers = new Map<number, [number, number]>();

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly changed: () => void,
    /** Whether a drag that starts with this event is meant for something else. */
    isTaken: (event: PointerEvent) => boolean,
  ) {
    canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    canvas.addEventListener("dblclick", (event) => this.zoomBy(event.shiftKey ? 1 / 4 : 4, ...this.offset(event)));
    canvas.addEventListener("contextmenu", (event) => this.turntable && event.preventDefault());
    canvas.addEventListener("keydown", (event) => this.key(event));
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      if (!isTaken(event)) this.pointers.set(event.pointerId, this.offset(event));
    });
    canvas.addEventListener("pointermove", (event) => this.drag(event));
    canvas.addEventListener("lostpointercapture", ({ pointerId }) => this.pointers.delete(pointerId));
  }

  /** Keeps the view if the domain has the same box as before. */
  lookAt(box: readonly number[], turntable?: Turntable): void {
    const same = this.turntable === turntable && String(this.box) === String(box);
    [this.box, this.turntable] = [box, turntable];
    this.canvas.classList.toggle("turning", turntable !== undefined);
    if (!same) this.reset();
  }

  /** Keeps the zoom, with this point of another box in the middle. */
  reframe(box: readonly number[], x: number, y: number): void {
    this.box = box;
    this.moveTo(x, y, this.zoom);
  }

  /** With this many pixels to a CSS pixel. */
  view(density = 1): View {
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    const room = width > NARROW ? width - 2 * BUTTONS : width;
    const scale = this.box
      ? wholeView({ box: this.box }, room, height, this.turntable ? MARGIN / 2 : MARGIN).scale * this.zoom * density
      : 1;
    return { width: Math.round(width * density), height: Math.round(height * density), x: this.x, y: this.y, scale };
  }

  /** CSS pixels from the middle of the window, with y upwards. */
  offset({ clientX, clientY }: MouseEvent): [number, number] {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    return [clientX - left - width / 2, top + height / 2 - clientY];
  }

  /** CSS pixels from the window's upper left corner. */
  windowPoint({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = this.canvas.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  /** In the coordinates of a `View`. */
  pointAt(event: MouseEvent): Point {
    const [{ x, y, scale }, [dx, dy]] = [this.view(), this.offset(event)];
    return [x + dx / scale, y + dy / scale];
  }

  reset(): void {
    this.turntable?.turnBack();
    this.zoomBy(0);
  }

  /** The point at this offset stays where it is. */
  zoomBy(factor: number, dx = 0, dy = 0): void {
    const { scale } = this.view();
    const zoom = this.limited(this.zoom * factor);
    const shift = (1 - this.zoom / zoom) / scale;
    this.moveTo(this.x + dx * shift, this.y + dy * shift, zoom);
  }

  /** Dives to a point, until the window is `extent` across. */
  flyTo(x: number, y: number, extent: number): void {
    const { scale, width, height } = this.view();
    const [from, to] = [this.zoom, this.limited((this.zoom * Math.min(width, height)) / extent / scale)];
    const [dx, dy] = [this.x - x, this.y - y];
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const [started, duration] = [performance.now(), still ? 1 : 400 + 110 * Math.abs(Math.log2(to / from))];
    const advance = (): void => {
      const share = Math.min(1, (performance.now() - started) / duration);
      const zoom = from * (to / from) ** share;
      const left = ((1 - share) ** 3 * from) / zoom;
      this.moveTo(x + left * dx, y + left * dy, zoom);
      if (share < 1) this.flight = requestAnimationFrame(advance);
    };
    advance();
  }

  private limited(zoom: number): number {
    const { clientWidth, clientHeight } = this.canvas;
    return Math.min(Math.max(1, zoom), this.turntable?.mostZoom ?? MOST_PIXELS / Math.max(clientWidth, clientHeight));
  }

  private moveTo(x: number, y: number, zoom: number): void {
    cancelAnimationFrame(this.flight);
    const { box } = this;
    if (!box) return;
    const within = (value: number, size: number) => (zoom === 1 ? size / 2 : Math.min(size, Math.max(0, value)));
    [this.x, this.y, this.zoom] = [within(x, box[2] - box[0]), within(y, box[3] - box[1]), zoom];
    this.canvas.classList.toggle("zoomed", zoom > 1);
    this.changed();
  }

  private panBy(dx: number, dy: number): void {
    const { scale } = this.view();
    this.moveTo(this.x - dx / scale, this.y - dy / scale, this.zoom);
  }

  private wheel(event: WheelEvent): void {
    // With nothing left to zoom out of, the wheel scrolls the page.
    if (this.zoom === 1 && event.deltaY >= 0 && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : 33) * (event.ctrlKey ? 3 : 1);
    this.zoomBy(2 ** -Math.max(-1, Math.min(1, pixels / 160)), ...this.offset(event));
  }

  private drag(event: PointerEvent): void {
    const before = this.pointers.get(event.pointerId);
    if (!before) return;
    const now = this.offset(event);
    const other = [...this.pointers.values()].find((point) => point !== before);
    this.pointers.set(event.pointerId, now);
    const share = other ? 0.5 : 1;
    const [dx, dy] = [share * (now[0] - before[0]), share * (now[1] - before[1])];
    if (this.turntable && !other && !event.shiftKey && event.buttons === 1) this.turntable.turnBy(dx, dy);
    else this.panBy(dx, dy);
    if (!other) return;
    const gap = ([x, y]: number[]): number => Math.max(1, Math.hypot(x - other[0], y - other[1]));
    this.zoomBy(gap(now) / gap(before), (now[0] + other[0]) / 2, (now[1] + other[1]) / 2);
  }

  private key(event: KeyboardEvent): void {
    const arrow = arrowOf(event.key);
    const factor = { "+": 2, "=": 2, "-": 1 / 2 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (arrow && this.turntable && !event.shiftKey) this.turntable.turnBy(-KEY_TURN * arrow[0], -KEY_TURN * arrow[1]);
    else if (arrow && this.zoom > 1) this.panBy(KEY_STEP * arrow[0], KEY_STEP * arrow[1]);
    else if (factor !== undefined) this.zoomBy(factor);
    else if (event.key === "0") this.reset();
    else return;
    event.preventDefault();
  }
}
