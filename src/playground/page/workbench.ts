// The problem in the editor: where it comes from, and its check while it is typed.
import { InputError } from "../../base/errors.js";
import { decodeText, MAX_TEXT_BYTES } from "../../formats/text.js";
import { EXAMPLE_NAMES, exampleDescription, exampleText } from "../../problem/examples/index.js";
import { find } from "../dom.js";
import type { Draft, Failure, Reply } from "../messages.js";
import { Viewer } from "../viewer/viewer.js";
import { Editor } from "./editor.js";
import { Engine } from "./engine.js";
import { Runner, say } from "./runner.js";
import { drawingStarter, meshStarter } from "./starters.js";

const TYPING_MILLISECONDS = 350;
/** The entry of the menu that holds the user's own text, also across a reload. */
const OWN = "problem";
const SHARED = "shared";
const STORAGE_KEY = "chronomesh-problem";

export class Workbench {
  private readonly editor = new Editor(() => this.typed());
  private readonly viewer = new Viewer(find("#viewer"));
  private readonly runner = new Runner(this.viewer, (failure) => this.mark(failure));
  private readonly checker = new Engine((reply) => this.checked(reply));
  private readonly menu = find<HTMLSelectElement>("#example");
  /** The texts in the menu that are not examples. */
  private readonly texts = new Map<string, string>();
  private mesh: File | undefined;
  private checking = false;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    this.menu.append(...EXAMPLE_NAMES.map((name) => new Option(`${name}: ${exampleDescription(name)}`, name)));
    this.menu.onchange = () => this.choose(this.menu.value);
  }

  get draft(): Draft {
    return { text: this.editor.text, mesh: this.mesh };
  }

  /** Shows the text from before a reload, or else the first example. */
  restore(): void {
    const stored = stash((storage) => storage.getItem(STORAGE_KEY));
    if (stored) this.keep(stored);
    this.choose(this.menu.value);
  }

  /** Somebody else's problem is not even meshed until the user acts. */
  receive({ text, mesh }: Draft): void {
    this.mesh = mesh;
    this.list(SHARED, "The problem from the link", text);
    this.load(text);
    this.viewer.clear();
    say("This problem came with the link. Read it, then press Run.");
  }

  run(): void {
    this.cancelCheck();
    this.editor.mark(undefined);
    this.runner.start(this.draft, this.menu.value);
  }

  /** An example's data would not suit another domain, so it makes way for a new problem. */
  useDomain(domain: string, template = drawingStarter): void {
    const fresh = !this.texts.has(this.menu.value) || this.editor.text.trim() === "";
    const text = fresh ? template(domain) : this.editor.text;
    this.keep(text);
    this.load(text);
    this.check(fresh ? undefined : domain);
  }

  /** A problem, a mesh, or one of each. */
  async open(files: readonly File[]): Promise<void> {
    const heads = await Promise.all(files.map((file) => file.slice(0, 64).text()));
    const mesh = files.find(({ name }, i) => /\.msh$/i.test(name) || heads[i].includes("$MeshFormat"));
    const problem = files.find((file) => file !== mesh);
    if (problem) {
      if (problem.size > MAX_TEXT_BYTES) throw new InputError(`${problem.name} is too large for a problem file`);
      this.keep(decodeText(new Uint8Array(await problem.arrayBuffer()), problem.name));
    }
    this.mesh = mesh ?? this.mesh;
    if (problem || (mesh && this.editor.text.includes(mesh.name))) this.choose(this.menu.value);
    else if (mesh) this.useDomain(`{ "gmsh": ${JSON.stringify(mesh.name)} }`, meshStarter);
  }

  mark(failure: Failure | undefined): void {
    this.editor.mark(failure);
    if (failure) find("#about").replaceChildren();
  }

  private choose(name: string): void {
    this.load(this.texts.get(name) ?? exampleText(name));
    this.check();
  }

  private load(text: string): void {
    this.cancelCheck();
    this.runner.clear();
    this.editor.text = text;
    find("#about").replaceChildren();
    find("#link").hidden = true;
  }

  private keep(text: string): void {
    // A reload must bring back this text, and not the link that it grew from.
    if (location.hash) history.replaceState(null, "", location.pathname + location.search);
    this.list(OWN, "Your problem", text);
    stash((storage) => storage.setItem(STORAGE_KEY, text));
  }

  private list(name: string, label: string, text: string): void {
    if (!this.texts.has(name)) this.menu.prepend(new Option(label, name));
    this.texts.set(name, text);
    this.menu.value = name;
  }

  private typed(): void {
    this.keep(this.editor.text);
    find("#link").hidden = true;
    say(this.runner.active ? "The text has changed since this run began." : "");
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.check(), TYPING_MILLISECONDS);
  }

  private check(domain?: string): void {
    this.cancelCheck();
    this.checking = true;
    this.checker.ask({ kind: "check", draft: this.draft, domain });
  }

  private cancelCheck(): void {
    clearTimeout(this.timer);
    if (this.checking) this.checker.kill();
    this.checking = false;
  }

  private checked(reply: Reply): void {
    this.checking = reply.kind === "edited";
    if (reply.kind === "failed") this.mark(reply);
    else if (reply.kind === "edited") {
      this.keep(reply.text);
      this.editor.text = reply.text;
    } else if (reply.kind === "checked") {
      this.mark(undefined);
      find("#about").innerHTML = reply.about;
      if (!this.runner.active) this.viewer.show(reply.scene);
    }
  }
}

/** Storage may be full or forbidden, and the page works without it. */
function stash<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}
