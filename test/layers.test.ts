import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";

const OUTER = ["node", "cli", "playground"];
const LAYERS = [
  ..."base formula mesh linear space problem data scheme estimate bound quantities adapt analysis study formats plot".split(
    " ",
  ),
  ...OUTER,
];

const files = readdirSync("src", { recursive: true }).filter(
  (file) => file.endsWith(".ts") && !file.includes(".generated."),
);
const folderOf = (file) => (file.includes(sep) ? file.split(sep)[0] : "top");
const importsOf = (file) =>
  Array.from(readFileSync(join("src", file), "utf8").matchAll(/(?:from |import\()"([^"]+)"/g), ([, name]) => name);
const edges = files.flatMap((file) =>
  importsOf(file).map((name) => ({
    file,
    from: folderOf(file),
    to: name.startsWith(".") ? folderOf(join(dirname(file), name)) : name,
  })),
);

test("every folder has its place among the layers", () => {
  expect(new Set(files.map(folderOf))).toEqual(new Set([...LAYERS, "kernels", "top"]));
});

test("a folder imports only from those before it", () => {
  const rank = (folder) => (folder === "top" ? LAYERS.indexOf("node") - 0.5 : LAYERS.indexOf(folder));
  expect(edges.filter(({ from, to }) => rank(to) > rank(from))).toEqual([]);
});

test("the mesh knows no formulas, linear algebra knows no mesh, and the core knows no Node", () => {
  expect(
    edges.filter(({ from, to }) => (from === "mesh" && to === "formula") || (from === "linear" && to === "mesh")),
  ).toEqual([]);
  expect(edges.filter(({ from, to }) => to.startsWith("node:") && from !== "node" && from !== "cli")).toEqual([]);
});

test("no files import each other in a ring, not even for types", () => {
  const finished = new Set();
  const ringsFrom = (path) => {
    const file = path.at(-1);
    if (path.indexOf(file) < path.length - 1) return [path.slice(path.indexOf(file)).join(" > ")];
    if (finished.has(file) || !files.includes(file)) return [];
    const names = importsOf(file).filter((name) => name.startsWith("."));
    const rings = names.flatMap((name) => ringsFrom([...path, `${join(dirname(file), name).replace(/\.js$/, "")}.ts`]));
    finished.add(file);
    return rings;
  };
  expect(files.flatMap((file) => ringsFrom([file]))).toEqual([]);
});

test("one file knows how a side is packed", () => {
  const packs = (file) =>
    /(>> 2| & ~?3)\b|(?<!`)\b4 \* (cell|root|node|face|element)\b/.test(readFileSync(join("src", file), "utf8"));
  expect(files.filter(packs)).toEqual([join("mesh", "sides.ts")]);
});
