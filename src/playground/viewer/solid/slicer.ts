// The cutting plane, and the controls that move it.
import type { Body } from "../../../plot/solid/body.js";
import { planeThrough } from "../../../plot/solid/first-cut.js";
import type { CuttingPlane } from "../../../plot/solid/sight.js";
import { dot, times, type Vector } from "../../../plot/solid/vectors.js";
import { formatNumber } from "../../../plot/text.js";
import type { Parts } from "../stage.js";

const STEPS = 200;
/** After the three axes, in the menu. */
const [FACING, NONE] = [3, 4];
const KEYS: Record<string, number> = { PageUp: 4, PageDown: -4, "]": 1, "[": -1 };

const MARKUP = `<div class="toolbar slicer" data-part="slicer">
<style>
.slicer { margin-bottom: 8px; }
.slicer input { flex: 1; min-width: 90px; height: 32px; }
.slicer output { min-width: 6.5em; font-variant-numeric: tabular-nums; }
@container (max-width: 540px) { .slicer input { order: 1; flex-basis: 100%; } .slicer output { min-width: 0; } }
</style>
<label>Plane <select data-part="plane">
<option value="x">across x</option><option value="y">across y</option><option value="z">across z</option>
<option value="facing">facing me</option><option value="none">none</option>
</select></label>
<input type="range" data-part="depth" aria-label="Place of the cutting plane" min="0" max="${STEPS}">
<output data-part="offset"></output>
<button type="button" data-part="flip" title="Keep the other part">Flip</button>
</div>`;

export class Slicer {
  plane: CuttingPlane | undefined;
  /** Whether the user has set it. */
  isChosen = false;
  /** The planes of the menu start through it. */
  focus: Vector = [];
  private body: Body | undefined;
  /** The way in which the slider moves it, and how far the body reaches that way. */
  private track = { way: [] as Vector, low: 0, high: 1 };
  private readonly menu: HTMLSelectElement;
  private readonly slider: HTMLInputElement;

  /** `eye` gives the direction towards the eye. */
  constructor(
    private readonly part: Parts,
    private readonly eye: () => Vector,
    changed: () => void,
  ) {
    part("legend").insertAdjacentHTML("afterend", MARKUP);
    [this.menu, this.slider] = [part("plane"), part("depth")];
    const chosen = (act: () => void) => (): void => {
      act();
      this.isChosen = true;
      changed();
    };
    const slide = chosen(() => {
      const { way, low, high } = this.track;
      this.moveTo(times(way, low + ((high - low) * this.slider.valueAsNumber) / STEPS));
    });
    this.slider.oninput = slide;
    this.menu.onchange = chosen(() => this.aim(this.menu.selectedIndex));
    part("flip").onclick = chosen(() => {
      this.plane &&= { normal: times(this.plane.normal, -1), offset: -this.plane.offset };
    });
    part("canvas").addEventListener("keydown", (event) => {
      if (!KEYS[event.key] || !this.plane || part("slicer").hidden) return;
      event.preventDefault();
      this.slider.valueAsNumber += KEYS[event.key];
      slide();
    });
  }

  take(body: Body, focus: Vector): void {
    [this.body, this.focus] = [body, focus];
  }

  /** Square to an axis, or another entry of the menu. */
  aim(choice = NONE): void {
    const { body, focus, menu } = this;
    const eye = this.eye();
    menu.selectedIndex = choice;
    this.slider.disabled = this.part<HTMLButtonElement>("flip").disabled = choice === NONE;
    this.part("offset").textContent = "";
    this.plane = undefined;
    if (choice === NONE || !body) return;
    this.plane = choice === FACING ? { normal: eye, offset: 0 } : planeThrough(focus, choice, eye);
    const way = choice === FACING ? times(eye, -1) : this.plane.normal.map(Math.abs);
    const [low, high] = body.span((place) => dot(way, place));
    this.track = { way, low, high };
    this.moveTo(focus);
  }

  moveTo(place: Vector): void {
    const { plane, body, slider } = this;
    if (!plane || !body) return;
    const { way, low, high } = this.track;
    const [along, axis] = [dot(way, place), this.menu.selectedIndex];
    this.plane = { normal: plane.normal, offset: dot(plane.normal, place) };
    slider.valueAsNumber = (STEPS * (along - low)) / (high - low);
    const grain = 10 ** (Math.floor(Math.log10(high - low)) - 4);
    const shown = (value: number): string => formatNumber(Math.round(value / grain) * grain + 0, 12);
    slider.ariaValueText = this.part("offset").textContent =
      axis === FACING ? `${shown(along - low)} deep` : `${"xyz"[axis]} = ${shown(body.ground.box[axis] + along)}`;
  }
}
