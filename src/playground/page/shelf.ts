// The user's drafts. Each has a key of its own in the browser's storage, so that tabs never write over one another.

export interface Entry {
  readonly id: string;
  readonly label: string;
  readonly text: string;
}

const PREFIX = "chronomesh-draft:";
const VERSION = 1;
/** Where release 0.1 kept its one text, in the storage of a tab. */
const RELEASED_KEY = "chronomesh-problem";

/** Storage may be full or forbidden, and the page works without it. */
export function attempt<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

export class Shelf {
  /** What the storage refused. */
  private readonly unsaved = new Map<string, Entry>();
  /** What the user has been shown but has not touched. */
  private readonly lent = new Map<string, Entry>();

  /** `originals` are there without being stored. The first is the blank that a new problem takes while it is free. */
  constructor(
    private readonly storage: () => Storage,
    private readonly originals: readonly Entry[],
  ) {}

  get isSafe(): boolean {
    return this.unsaved.size === 0;
  }

  /** The user's own in the order in which they were made, with the blank before them, and then the other originals. */
  get entries(): Entry[] {
    const keys = attempt(() => Object.keys(this.storage())) ?? [];
    const stored = keys.flatMap((key) => (key.startsWith(PREFIX) ? [key.slice(PREFIX.length)] : []));
    const own = [...stored, ...this.unsaved.keys(), ...this.lent.keys()].filter((id) => !this.original(id)).sort();
    const [blank, ...examples] = this.originals.map(({ id }) => id);
    return [...new Set([blank, ...own, ...examples])].flatMap((id) => this.get(id) ?? []);
  }

  original(id: string): Entry | undefined {
    return this.originals.find((entry) => entry.id === id);
  }

  get(id: string): Entry | undefined {
    return this.written(id) ?? this.lent.get(id) ?? this.original(id);
  }

  /** Only if the user has written to it. */
  written(id: string): Entry | undefined {
    const { label, text } = attempt(() => JSON.parse(this.storage().getItem(PREFIX + id) ?? "")) ?? {};
    const stored =
      typeof text === "string" ? { id, label: this.original(id)?.label ?? String(label), text } : undefined;
    return this.unsaved.get(id) ?? stored;
  }

  /** Takes the place of nothing. Without a label it is named after the blank. */
  add(text: string, label?: string): Entry {
    const [blank] = this.originals;
    const same = this.entries.find((entry) => entry.text === text && this.written(entry.id));
    if (same) return same;
    return this.put(label || this.written(blank.id) ? this.fresh(text, label ?? blank.label) : { ...blank, text });
  }

  /** Listed in this tab, and stored once it is edited. */
  lend(text: string, label: string): Entry {
    const entry = this.fresh(text, label);
    this.lent.set(entry.id, entry);
    return entry;
  }

  /** If another tab has changed the draft since this one saw it as `before`, both texts stay, and a new entry is returned. */
  edit(before: Entry, text: string): Entry {
    const now = this.written(before.id)?.text ?? before.text;
    return this.put(now === before.text || now === text ? { ...before, text } : this.fresh(text, before.label));
  }

  /** An original comes back. */
  discard(id: string): void {
    this.unsaved.delete(id);
    this.lent.delete(id);
    attempt(() => this.storage().removeItem(PREFIX + id));
  }

  /** Takes over the text that release 0.1 left in this tab, if there is one. */
  adopt(tab: () => Storage): Entry | undefined {
    const text = attempt(() => tab().getItem(RELEASED_KEY));
    if (!text) return undefined;
    const entry = this.add(text);
    if (this.isSafe) tab().removeItem(RELEASED_KEY);
    return entry;
  }

  private fresh(text: string, name: string): Entry {
    const taken = new Set(this.entries.map(({ label }) => label));
    let label = name;
    for (let number = 2; taken.has(label); number++) label = `${name} (${number})`;
    return { id: `own-${Date.now()}-${Math.random().toString(36).slice(2)}`, label, text };
  }

  private put(entry: Entry): Entry {
    const { id, label, text } = entry;
    this.unsaved.delete(id);
    try {
      if (text === this.original(id)?.text) this.discard(id);
      else this.storage().setItem(PREFIX + id, JSON.stringify({ version: VERSION, label, text }));
    } catch {
      this.unsaved.set(id, entry);
    }
    return entry;
  }
}
