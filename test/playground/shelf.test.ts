import fc from "fast-check";
import { expect, test } from "vitest";
import { Shelf } from "../../src/playground/page/shelf.js";

const ORIGINALS = ["problem", "wall", "torch"].map((id) => ({ id, label: id, text: `the ${id}` }));

function storageOf(room = Infinity) {
  const items = Object.create({
    getItem: (key) => (Object.hasOwn(items, key) ? items[key] : null),
    removeItem: (key) => delete items[key],
    setItem(key, value) {
      if (value.length > room) throw new Error("full");
      items[key] = value;
    },
  });
  return () => items;
}

test("whatever two tabs do without hearing of each other, a text goes only when its own reader edits it", () => {
  const move = fc.tuple(fc.nat(1), fc.constantFrom("open", "edit", "edit", "add"), fc.nat(20));
  const property = fc.property(fc.array(move, { maxLength: 25 }), (moves) => {
    const storage = storageOf();
    const tabs = [0, 1].map(() => ({ shelf: new Shelf(storage, ORIGINALS), entry: ORIGINALS[0] }));
    const alive = new Set<string>();
    for (const [i, [which, kind, pick]] of moves.entries()) {
      const [tab, text] = [tabs[which], `text ${i}`];
      const { entries } = tab.shelf;
      if (kind === "edit") alive.delete(tab.entry.text);
      if (kind !== "open") alive.add(text);
      if (kind === "open") tab.entry = entries[pick % entries.length];
      else tab.entry = kind === "add" ? tab.shelf.add(text) : tab.shelf.edit(tab.entry, text);
    }
    const { entries } = new Shelf(storage, ORIGINALS);
    expect(
      entries
        .map(({ text }) => text)
        .filter((text) => text.startsWith("text"))
        .sort(),
    ).toEqual([...alive].sort());
    expect(new Set(entries.map(({ label }) => label)).size).toBe(entries.length);
  });
  fc.assert(property, { seed: 11, numRuns: 100 });
});

test("a text that the storage refuses stays in the tab, and the released one stays where it was", () => {
  const [shelf, tab] = [new Shelf(storageOf(60), ORIGINALS), storageOf()];
  const text = "long ".repeat(20);
  tab().setItem("chronomesh-problem", text);
  const entry = shelf.adopt(tab);
  expect([shelf.get("problem").text, shelf.isSafe, tab().getItem("chronomesh-problem")]).toEqual([text, false, text]);
  shelf.edit(entry, "short");
  expect(shelf.isSafe).toBe(true);
});
