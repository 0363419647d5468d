// The solids of fixtures/gmsh/solid.
import { readFileSync } from "node:fs";
import { readGmsh } from "../../src/formats/gmsh/index.js";
import type { Roots3 } from "../../src/mesh/solid-roots.js";

export const solidFile = (name: string): Buffer => readFileSync(`fixtures/gmsh/solid/${name}.msh`);
export const solidMesh = (name: string) => readGmsh<Roots3>(solidFile(name));

/** Of a text file of format 2.2. */
export const withNodesMoved = (name: string, move: (point: readonly number[]) => readonly number[]): string =>
  solidFile(name)
    .toString()
    .replace(/(?<=\$Nodes\n\d+\n)[^$]*/, (nodes) =>
      nodes.replace(
        /^(\d+) (.*)$/gm,
        (_, tag, point: string) => `${tag} ${move(point.split(" ").map(Number)).join(" ")}`,
      ),
    );
