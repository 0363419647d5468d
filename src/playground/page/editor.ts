// A plain text area, so that typing, undo and screen readers work as always, over a coloured copy of its text.
import { element, find } from "../dom.js";
import type { Failure } from "../messages.js";

/** A comment or a key, or else a quoted string, in which neither counts. */
const TOKENS = /((?<=^|\s)(?:#|\/\/).*)|((?:"[^"]*"|\b[A-Za-z][\w-]{0,60})(?=:(?:\s|$)))|"[^"]*"/g;
/** A longer text is copied without colours or line numbers. */
const LONGEST_COLOURED = 60_000;

export class Editor {
  private readonly area = find<HTMLTextAreaElement>("#text");
  private readonly mirror = find(".mirror");
  private readonly scroller = find(".editor");
  private readonly fault = find("#fault");

  constructor(edited: () => void) {
    this.area.addEventListener("input", () => {
      this.copy();
      edited();
    });
  }

  get text(): string {
    return this.area.value;
  }

  set text(text: string) {
    this.area.value = text;
    this.scroller.scrollTop = 0;
    this.copy();
    this.mark(undefined);
  }

  mark(failure: Failure | undefined): void {
    this.mirror.querySelector(".faulty")?.classList.remove("faulty");
    this.area.ariaInvalid = String(failure !== undefined);
    const { line, message = "" } = failure ?? {};
    this.fault.textContent = message.replace(/^line \d+: /, "");
    if (!line) return;
    const jump = element("button", "", `Line ${line}`);
    jump.onclick = () => {
      const start = this.text.split("\n", line - 1).reduce((sum, { length }) => sum + length + 1, 0);
      this.area.setSelectionRange(start, start);
      this.area.focus({ preventScroll: true });
      this.reveal(line);
    };
    this.fault.prepend(jump);
    this.mirror.children[line - 1]?.classList.add("faulty");
    if (document.activeElement === this.area) this.keepCaretInView();
    else this.reveal(line);
  }

  /** A message takes its room from the editor. */
  private keepCaretInView(): void {
    const { area, mirror, scroller } = this;
    const row = mirror.children[area.value.slice(0, area.selectionEnd).split("\n").length - 1];
    if (!row) return;
    const hidden = row.getBoundingClientRect().bottom - scroller.getBoundingClientRect().bottom + 8;
    if (hidden > 0 && hidden < scroller.clientHeight) scroller.scrollTop += hidden;
  }

  private reveal(line: number): void {
    const row = this.mirror.children[line - 1] as HTMLElement | undefined;
    if (row) this.scroller.scrollTop = row.offsetTop - this.scroller.clientHeight / 2;
  }

  private copy(): void {
    const { text } = this;
    if (text.length > LONGEST_COLOURED) this.mirror.textContent = `${text}\n`;
    else this.mirror.replaceChildren(...text.split("\n").map(coloured));
    // The area scrolls to its caret before the copy has made room.
    this.area.scrollTop = 0;
  }
}

function coloured(line: string): HTMLElement {
  const row = element("div", "");
  let done = 0;
  for (const { 0: token, 1: comment, 2: key, index } of line.matchAll(TOKENS)) {
    row.append(line.slice(done, index), element("span", comment ? "comment" : key ? "key" : "", token));
    done = index + token.length;
  }
  row.append(line.slice(done));
  return row;
}
