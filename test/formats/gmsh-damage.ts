// Random damage to Gmsh files.
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";

// biome-ignore format: a list of words
const WORDS = ["0", "1", "2", "3", "4", "-1", "15", "99", "0.5", "1e999", "1e-320", "nan", "4294967296", "9007199254740991", "", "$Nodes", "$EndElements", '"', "\n"];

type Edit = readonly [kind: number, at: number, other: number];

function damage(text: string, [kind, at, other]: Edit): string {
  if (kind === 0) return text.slice(0, at % (text.length + 1));
  const pieces = text.split(kind < 3 ? "" : kind < 6 ? /(?<=\n)/ : /(?<=[ \n])/);
  const [here, there] = [at % pieces.length, other % pieces.length];
  if (kind === 1) pieces[here] = String.fromCharCode(other % 256);
  else if (kind === 2 || kind === 3) pieces.splice(here, 1);
  else if (kind === 4) pieces.splice(here, 0, pieces[there]);
  else if (kind === 5 || kind === 6) [pieces[here], pieces[there]] = [pieces[there], pieces[here]];
  else pieces[here] = WORDS[other % WORDS.length] + (pieces[here]?.slice(-1) ?? "");
  return pieces.join("");
}

export function damagedFiles(folder: string): fc.Arbitrary<Uint8Array> {
  const names = readdirSync(folder)
    .filter((name) => name.endsWith(".msh"))
    .sort();
  const edit = fc.noBias(fc.tuple(fc.nat(9), fc.nat(), fc.nat()));
  return fc
    .tuple(
      fc.constantFrom(...names.map((name) => readFileSync(`${folder}/${name}`, "latin1"))),
      fc.array(edit, { minLength: 1, maxLength: 3 }),
    )
    .map(([text, edits]) => Buffer.from(edits.reduce(damage, text), "latin1"));
}
