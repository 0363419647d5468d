/** A run plays in about this time, unless its frames would then pass too quickly or too slowly. */
const RUN_MILLISECONDS = 6000;
const [SHORTEST, LONGEST] = [33, 250];

/** The slider and the play button. */
export class Timeline {
  private timer: ReturnType<typeof setInterval> | undefined;

  constructor(
    private readonly slider: HTMLInputElement,
    private readonly button: HTMLElement,
    private readonly changed: () => void,
  ) {
    slider.addEventListener("input", () => {
      this.pause();
      changed();
    });
    button.addEventListener("click", () => (this.timer === undefined ? this.play() : this.pause()));
  }

  get position(): number {
    return this.slider.valueAsNumber;
  }

  get atEnd(): boolean {
    return this.slider.value === this.slider.max;
  }

  set(position: number, count = Number(this.slider.max) + 1): void {
    this.slider.max = String(count - 1);
    this.slider.value = String(position);
    this.changed();
  }

  private play(): void {
    if (this.atEnd) this.set(0);
    this.button.ariaPressed = "true";
    const interval = Math.min(LONGEST, Math.max(SHORTEST, RUN_MILLISECONDS / Number(this.slider.max)));
    this.timer = setInterval(() => (this.atEnd ? this.pause() : this.set(this.position + 1)), interval);
  }

  pause(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    this.button.ariaPressed = "false";
  }
}
