// CodeMirror, with completion and help from the schema, and the engine's refusals at their place.
import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  moveCompletionSelection,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, lineNumbers, type Tooltip, type ViewUpdate } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { element, find } from "../../dom.js";
import type { Failure, Names } from "../../messages.js";
import { helpAt, type Schema, suggest } from "./advice.js";

/** Advice reads the text from its start at every key, so a longer one gets none. */
const LONGEST_ADVISED = 200_000;
const NO_NAMES: Names = { boundaries: [], regions: [], values: [], tables: [], files: [] };

const COLOURS = HighlightStyle.define([
  { tag: tags.propertyName, color: "var(--accent)" },
  { tag: tags.comment, color: "var(--soft)" },
  { tag: tags.string, color: "var(--quoted)" },
]);

export class Editor {
  /** Those of the last text that was valid. */
  names = NO_NAMES;
  private readonly schema: Schema = JSON.parse(find("#schema").textContent ?? "");
  private readonly fault = find("#fault");
  private readonly view = new EditorView({ parent: find("#editor") });
  /** Each draft has its own history, so that undoing never brings in another's text. */
  private readonly states = new Map<string, EditorState>();
  private id = "";

  constructor(private readonly edited: (text: string) => void) {}

  get text(): string {
    return this.view.state.doc.toString();
  }

  open(id: string, text: string): void {
    this.states.set(this.id, this.view.state);
    const kept = this.states.get(id);
    [this.id, this.names] = [id, NO_NAMES];
    this.view.setState(
      kept?.doc.toString() === text ? kept : EditorState.create({ doc: text, extensions: this.extensions() }),
    );
    this.view.scrollDOM.scrollTop = 0;
    this.mark(undefined);
    this.showHelp();
  }

  /** As an edit of the part that differs, which can be undone. */
  replace(text: string): void {
    const old = this.text;
    let [from, tail] = [0, 0];
    const shorter = Math.min(old.length, text.length);
    while (from < shorter && old[from] === text[from]) from++;
    while (from + tail < shorter && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    const changes = { from, to: old.length - tail, insert: text.slice(from, text.length - tail) };
    this.view.dispatch({ changes, annotations: isolateHistory.of("full") });
  }

  mark(failure: Failure | undefined): void {
    const { view } = this;
    const message = failure?.message.replace(/^line \d+: /, "") ?? "";
    // The text may have changed since a run began.
    const span = failure?.text === this.text ? failure.span : undefined;
    this.fault.textContent = message;
    view.contentDOM.ariaInvalid = String(failure !== undefined);
    view.dispatch(setDiagnostics(view.state, span ? [{ ...span, message, severity: "error" }] : []));
    if (!span) return;
    const jump = element("button", "", `Line ${view.state.doc.lineAt(span.from).number}`);
    jump.onclick = () => {
      view.dispatch({ selection: { anchor: Math.min(span.from, view.state.doc.length) }, scrollIntoView: true });
      view.focus();
    };
    this.fault.prepend(jump);
    // The message takes its room from the editor, and must not hide the caret.
    const shown = view.hasFocus ? view.state.selection.main.head : span.from;
    view.dispatch({ effects: EditorView.scrollIntoView(shown) });
  }

  private extensions(): Extension {
    const label = { "aria-label": "The problem, in YAML or JSON", "aria-describedby": "fault", id: "text" };
    return [
      lineNumbers(),
      history(),
      yaml(),
      syntaxHighlighting(COLOURS),
      bracketMatching(),
      // Enter always ends a line; a suggestion is taken with Tab, or with Enter once it is chosen by the arrow keys.
      autocompletion({ override: [(context) => this.complete(context)], icons: false, selectOnOpen: false }),
      hoverTooltip((_, offset) => this.tooltip(offset)),
      keymap.of([
        // The page runs the problem on this key.
        { key: "Mod-Enter", run: () => true },
        { key: "Ctrl-Enter", run: () => true },
        {
          key: "Tab",
          run: (view) => acceptCompletion(view) || (moveCompletionSelection(true)(view) && acceptCompletion(view)),
        },
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of(label),
      EditorView.updateListener.of((update) => this.updated(update)),
    ];
  }

  private updated({ docChanged, selectionSet }: ViewUpdate): void {
    if (docChanged) this.edited(this.text);
    if (docChanged || selectionSet) this.showHelp();
  }

  private complete({ pos, explicit }: CompletionContext) {
    if (pos > LONGEST_ADVISED) return null;
    const { from, options } = suggest(this.schema, this.names, this.text, pos);
    return explicit || from < pos ? { from, options } : null;
  }

  private help(offset: number): (Node | string)[] | undefined {
    const found = offset <= LONGEST_ADVISED ? helpAt(this.schema, this.text, offset) : undefined;
    return found && [element("b", "", found.key), ` ${found.help}`];
  }

  /** For those without a mouse. */
  private showHelp(): void {
    const words = this.help(this.view.state.selection.main.head);
    find("#help").replaceChildren(...(words ?? ["Ctrl+Space lists what may be typed at the caret."]));
  }

  private tooltip(offset: number): Tooltip | null {
    const word = this.view.state.wordAt(offset);
    const words = word && /^"?:/.test(this.view.state.sliceDoc(word.to, word.to + 2)) && this.help(offset);
    return words ? { pos: word.from, end: word.to, create: () => ({ dom: element("div", "tip", ...words) }) } : null;
  }
}
