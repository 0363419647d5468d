// The menu of drafts, and the one that this tab has open. Whatever is typed is stored at once.
import { EXAMPLE_NAMES, exampleDescription, exampleText } from "../../problem/examples/index.js";
import { element, find } from "../dom.js";
import { Attachments } from "./attachments.js";
import { attempt, type Entry, Shelf } from "./shelf.js";
import { BLANK } from "./starters.js";

const OWN = "problem";
const FIRST_EXAMPLE = "moving-torch";
/** The draft that a tab shows after a reload, and that a new tab starts with. */
const OPEN_KEY = "chronomesh-open";
const STORAGES = [() => sessionStorage, () => localStorage];

const ORIGINALS: Entry[] = [
  { id: OWN, label: "Your problem", text: BLANK },
  ...EXAMPLE_NAMES.map((id) => ({ id, label: id, text: exampleText(id) })),
];

export interface DraftListener {
  /** Another draft is open. */
  opened(entry: Entry): void;
  /** The open draft has a text that was not typed here. */
  replaced(text: string): void;
}

export class Drafts {
  private readonly shelf = new Shelf(() => localStorage, ORIGINALS);
  private readonly attachments = new Attachments();
  private readonly menu = find<HTMLSelectElement>("#example");
  private readonly discardButton = find<HTMLButtonElement>("#discard");
  private readonly notice = find("#kept");
  private current = ORIGINALS[0];

  constructor(private readonly listener: DraftListener) {
    this.menu.onchange = () => this.open(this.shelf.get(this.menu.value) ?? this.current);
    this.discardButton.onclick = () => this.discard();
    addEventListener("storage", () => this.catchUp());
    addEventListener("pageshow", ({ persisted }) => persisted && this.catchUp());
    addEventListener("beforeunload", (event) => this.shelf.isSafe || event.preventDefault());
  }

  /** Its example's name, or a neutral one. */
  get name(): string {
    return this.isExample ? this.current.id : OWN;
  }

  /** Whether the text is ours, or an edit of an example. */
  get isBorrowed(): boolean {
    return this.isExample || this.current.text === BLANK || this.current.text.trim() === "";
  }

  get files(): Promise<readonly File[]> {
    return this.attachments.of(this.current.id);
  }

  /** Returns the draft from before a reload, or else the one last open in any tab, or else an example. */
  recall(): Entry {
    const ids = [...STORAGES.map((storage) => attempt(() => storage().getItem(OPEN_KEY))), FIRST_EXAMPLE];
    return this.shelf.adopt(STORAGES[0]) ?? ids.flatMap((id) => (id && this.shelf.get(id)) || [])[0];
  }

  open(entry: Entry): void {
    this.enter(entry);
    this.listener.opened(entry);
  }

  add(text: string, files: readonly File[], label?: string): void {
    const entry = this.shelf.add(text, label);
    if (files.length > 0) this.attachments.keep(entry.id, files);
    this.open(entry);
  }

  /** Nothing of a link is stored until it is edited. The listener is not told. */
  receive(text: string, files: readonly File[]): Entry {
    this.current = this.shelf.lend(text, "From a link");
    this.attachments.lend(this.current.id, files);
    this.list();
    return this.current;
  }

  edit(text: string): void {
    const before = this.current;
    if (text === before.text) return;
    const first = !this.shelf.written(before.id);
    const entry = this.shelf.edit(before, text);
    if (first || entry.id !== before.id) this.files.then((files) => this.attachments.keep(entry.id, files));
    this.enter(entry);
    if (entry.id !== before.id) this.tell(`Another tab has changed this draft too. Yours is now “${entry.label}”.`);
  }

  /** Each takes the place of an earlier file of its name. */
  async attach(added: readonly File[]): Promise<void> {
    const { id } = this.current;
    const others = (await this.files).filter(({ name }) => !added.some((file) => file.name === name));
    await this.attachments.keep(id, [...others, ...added]);
  }

  private get isExample(): boolean {
    return EXAMPLE_NAMES.includes(this.current.id);
  }

  private enter(entry: Entry): void {
    this.current = entry;
    // A reload must bring back this draft, and not the link that it grew from.
    if (location.hash) history.replaceState(null, "", location.pathname + location.search);
    for (const storage of STORAGES) attempt(() => storage().setItem(OPEN_KEY, entry.id));
    this.list();
    this.tell();
  }

  private async discard(): Promise<void> {
    const { id, label, text } = this.current;
    const files = await this.files;
    const original = this.shelf.original(id);
    this.shelf.discard(id);
    this.attachments.keep(id, []);
    this.open(original ?? this.recall());
    const undo = element("button", "", "Undo");
    undo.onclick = () => {
      const entry = this.shelf.edit({ id, label, text: original?.text ?? "" }, text);
      this.attachments.keep(entry.id, files);
      this.open(entry);
    };
    this.tell(original ? "Your changes are discarded. " : `“${label}” is deleted. `, undo);
    undo.focus();
  }

  /** A draft that another tab has deleted stays on the screen, and is stored again if it is edited. */
  private catchUp(): void {
    const before = this.current;
    this.current = this.shelf.get(before.id) ?? before;
    this.list();
    if (this.current.text !== before.text) this.listener.replaced(this.current.text);
  }

  private list(): void {
    const { shelf, current, menu } = this;
    const entries = shelf.get(current.id) ? shelf.entries : [current, ...shelf.entries];
    const options = entries.map(({ id, label }) => {
      const edited = shelf.written(id) ? " (edited)" : "";
      return new Option(EXAMPLE_NAMES.includes(id) ? `${label}${edited}: ${exampleDescription(id)}` : label, id);
    });
    menu.replaceChildren(...options);
    menu.value = current.id;
    find("#title").textContent = menu.selectedOptions[0].text;
    this.discardButton.textContent = shelf.original(current.id) ? "Reset" : "Delete";
    this.discardButton.hidden = !shelf.written(current.id);
  }

  tell(...words: (Node | string)[]): void {
    const unsafe = "This browser's storage is full or switched off, so your text is lost with this tab. Copy it.";
    this.notice.replaceChildren(...(this.shelf.isSafe ? words : [unsafe, " ", ...words]));
    if (words.length > 0) this.notice.scrollIntoView({ block: "nearest" });
  }
}
