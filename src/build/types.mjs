// Cuts the declarations that tsc writes down to what the entry points reach, so that nothing internal is shipped.
// It relies on tsc's layout: a statement, or its comment, starts a line, and all inside it is indented.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";

const LINK = /^((?:import|export) (?:type )?)\{(.*)\} from "(.*)";$/;

const withoutComments = (text) => text.replace(/^ *\/\*[\s\S]*?\*\/\n/gm, "");
const fileOf = (from, specifier) => join(dirname(from), specifier.replace(/\.js$/, ".d.ts"));

/** A statement declares one name, or links several: each as written, by its name here and by its name in the other file. */
function readStatements(file) {
  const texts = readFileSync(file, "utf8")
    .trim()
    .split(/(?<!\*\/)\n(?=\w|\/\*)/);
  return texts.map((text) => {
    const code = withoutComments(text);
    if (code.startsWith("export *")) throw new Error(`${file}: name each export, in place of ${code}`);
    const [, keyword, list, specifier] = code.match(LINK) ?? [];
    const links = (list?.split(",") ?? []).map((written) => {
      const [there, here = there] = written
        .trim()
        .replace(/^type /, "")
        .split(" as ");
      return { written: written.trim(), here, there };
    });
    const name = code.match(/^(?:\w+ )*?(?:function|class|const|interface|type|enum) (\w+)/)?.[1];
    return { text, code, name, keyword, links, specifier };
  });
}

/** A word in quotes, before a colon or naming a member refers to no declaration. */
const wordsIn = (code) => code.replace(/"[^"]*"|\w+\??:|^ +private .*|^ +(static |get )?\w+\(/gm, " ").match(/\w+/g);

export function pruneDeclarations(folder, entries) {
  const modules = new Map();
  const open = (file) => {
    if (!modules.has(file)) modules.set(file, { statements: readStatements(file), used: new Set() });
    return modules.get(file);
  };
  const visit = (file, name) => {
    const { statements, used } = open(file);
    if (used.has(name)) return;
    used.add(name);
    for (const { code, links, specifier, name: declared } of statements) {
      for (const { here, there } of links) if (here === name) visit(fileOf(file, specifier), there);
      if (declared !== name) continue;
      for (const word of wordsIn(code)) visit(file, word);
      for (const [, from, other] of code.matchAll(/import\("(.*?)"\)\.(\w+)/g)) visit(fileOf(file, from), other);
    }
  };
  for (const file of entries.map(normalize)) {
    for (const { name, links } of open(file).statements) {
      for (const exported of name ? [name] : links.map(({ here }) => here)) visit(file, exported);
    }
  }
  rmSync(folder, { recursive: true });
  for (const [file, { statements, used }] of modules) {
    const kept = statements.flatMap(({ text, name, keyword, links, specifier }) => {
      const items = links.filter(({ here }) => used.has(here)).map(({ written }) => written);
      return items.length > 0 ? `${keyword}{ ${items.join(", ")} } from "${specifier}";` : used.has(name) ? text : [];
    });
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `${kept.join("\n")}\nexport {};\n`);
  }
}
