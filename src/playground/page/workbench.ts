// The problem in the editor: what is opened into it, and its check while it is typed.
import { InputError } from "../../base/errors.js";
import { decodeText, MAX_TEXT_BYTES } from "../../formats/text.js";
import { find } from "../dom.js";
import type { Draft, Failure, Reply } from "../messages.js";
import { Viewer } from "../viewer/viewer.js";
import { copyOf } from "./attachments.js";
import { Drafts } from "./drafts.js";
import { Editor } from "./editor/editor.js";
import { askOnce, Engine } from "./engine.js";
import { Runner, say } from "./runner.js";
import type { Entry } from "./shelf.js";
import { drawingStarter, meshStarter } from "./starters.js";

const TYPING_MILLISECONDS = 350;

/** The build makes it a file of its own. */
const loadSolids = async () => (await import("../viewer/solid/solid-stage.js")).SolidStage;

function aboutFiles(names: readonly string[], text: string): string {
  const spare = names.findLast((name) => !text.includes(name) && !/\.msh$/i.test(name));
  const hint = spare
    ? ` To use a table, write tables: { mine: { file: ${JSON.stringify(spare)} } } and call mine(t).`
    : "";
  return names.length > 0 ? `Attached: ${names.join(", ")}.${hint}` : "";
}

export class Workbench {
  private readonly editor = new Editor((text) => this.typed(text));
  private readonly viewer = new Viewer(find("#viewer"), loadSolids);
  private readonly runner = new Runner(this.viewer, (failure) => this.mark(failure));
  private readonly checker = new Engine((reply) => this.checked(reply));
  private readonly drafts = new Drafts({
    opened: (entry) => {
      this.load(entry);
      this.check();
    },
    replaced: (text) => this.editor.replace(text),
  });
  private checking = false;
  /** Counts the checks that were called off. */
  private round = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;

  /** A link is shown in place of the last draft, if `shared` is given. */
  start(shared?: Draft): void {
    const last = this.drafts.recall();
    if (shared) this.receive(shared);
    else this.drafts.open(last);
  }

  async draft(): Promise<Draft> {
    return { text: this.editor.text, files: await this.drafts.files };
  }

  /** Somebody else's problem is not even meshed until the user acts. */
  receive({ text, files }: Draft): void {
    this.load(this.drafts.receive(text, files));
    say("This problem came with the link. Read it, then press Run.");
  }

  async run(): Promise<void> {
    this.cancelCheck();
    this.editor.mark(undefined);
    this.runner.start(await this.draft(), this.drafts.name);
  }

  /**
   * An example's data would not suit another domain, so a new problem is started. If the domain cannot be used, the
   * promise is rejected with the reason and nothing changes.
   */
  async useDomain(domain: string, template = drawingStarter, files: readonly File[] = []): Promise<void> {
    const fresh = this.drafts.isBorrowed;
    const text = fresh ? template(domain) : this.editor.text;
    const reply = await askOnce({ kind: "place", draft: { text, files }, domain });
    if (reply.kind !== "placed") throw new Error(reply.kind === "failed" ? reply.message : reply.kind);
    if (fresh) return this.drafts.add(reply.text, files);
    await this.drafts.attach(files);
    this.runner.clear();
    this.editor.replace(reply.text);
  }

  /** A problem, its mesh and its tables, together or one by one. */
  async open(given: readonly File[]): Promise<void> {
    const large = given.find(({ size, name }) => size > MAX_TEXT_BYTES && !/\.msh$/i.test(name));
    if (large) throw new InputError(`${large.name} is too large for a problem file or a table`);
    const files = await Promise.all(given.map(copyOf));
    const heads = await Promise.all(files.map((file) => file.slice(0, 65_536).text()));
    const mesh = files.find(({ name }, i) => /\.msh$/i.test(name) || heads[i].slice(0, 64).includes("$MeshFormat"));
    const isTable = (file: File): boolean =>
      /\.(csv|tsv|dat)$/i.test(file.name) ||
      (!/\.(ya?ml|jsonc?)$/i.test(file.name) &&
        [this.editor.text, ...heads].some((text, i) => files[i - 1] !== file && text.includes(file.name)));
    const problems = files.filter((file) => file !== mesh && !isTable(file));
    const data = files.filter((file) => !problems.includes(file));
    const earlier = (await this.drafts.files).filter(({ name }) => !data.some((file) => file.name === name));
    for (const problem of problems) {
      const text = decodeText(new Uint8Array(await problem.arrayBuffer()), problem.name);
      this.drafts.add(text, [...earlier.filter(({ name }) => text.includes(name)), ...data], problem.name);
    }
    if (problems.length > 0) return;
    if (mesh && !this.editor.text.includes(mesh.name)) {
      await this.useDomain(`{ "gmsh": ${JSON.stringify(mesh.name)} }`, meshStarter, data).catch(({ message }) => {
        throw new InputError(`${mesh.name} was not used. ${message}`);
      });
    } else {
      await this.drafts.attach(data);
      this.check();
    }
  }

  /** For what is not about the text, and so outlasts its check. */
  tell(message: string): void {
    this.drafts.tell(message);
  }

  private mark(failure: Failure | undefined): void {
    this.editor.mark(failure);
    if (failure) find("#about").replaceChildren();
  }

  private load({ id, text }: Entry): void {
    this.cancelCheck();
    this.runner.clear();
    this.viewer.clear();
    this.editor.open(id, text);
    find("#about").replaceChildren();
    find("#link").hidden = true;
  }

  private typed(text: string): void {
    this.drafts.edit(text);
    find("#link").hidden = true;
    say(this.runner.active ? "The text has changed since this run began." : "");
    this.cancelCheck();
    this.timer = setTimeout(() => this.check(), TYPING_MILLISECONDS);
  }

  private async check(): Promise<void> {
    this.cancelCheck();
    const { round } = this;
    const draft = await this.draft();
    if (round !== this.round) return;
    const names = draft.files.map(({ name }) => name);
    find("#attached").textContent = aboutFiles(names, draft.text);
    this.editor.names = { ...this.editor.names, files: names };
    this.checking = true;
    this.checker.ask({ kind: "check", draft });
  }

  private cancelCheck(): void {
    clearTimeout(this.timer);
    this.round++;
    if (this.checking) this.checker.kill();
    this.checking = false;
  }

  private checked(reply: Reply): void {
    this.checking = false;
    if (reply.kind === "failed") this.mark(reply);
    else if (reply.kind === "checked") {
      this.mark(undefined);
      this.editor.names = { ...this.editor.names, ...reply.names };
      find("#about").innerHTML = reply.about;
      if (!this.runner.active) this.viewer.show(reply.scene);
    }
  }
}
