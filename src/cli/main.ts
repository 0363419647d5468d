#!/usr/bin/env node
// The commands and their options. Each command's module loads only when it runs, so that --help answers at once.
import { Command } from "commander";
import packageJson from "../../package.json" with { type: "json" };
import { execute, perform } from "./execute.js";
import { addOptions, folderName, wholeNumber } from "./options.js";
import { addStudyOptions } from "./study-options.js";

const program = new Command("chronomesh")
  .description("Solves diffusion problems on meshes and time steps that it chooses to meet your tolerance.")
  .version(packageJson.version)
  .exitOverride()
  .configureOutput({ outputError: () => {} });

addOptions(program.command("run"), "json", "out", "force", "set", "noError", "threads", "checkpointEvery")
  .description("solve a problem")
  .argument("<problem>", "a problem file, or the name of an example such as l-shape")
  .action(perform(() => import("./run.js")));

addStudyOptions(program.command("study"))
  .description("run a family of cases and tabulate orders of convergence")
  .argument("[study]", "a study file, or the name of a bundled study; without it, these are listed")
  .action(perform(() => import("./study.js")));

addOptions(program.command("resume"), "json", "threads", "checkpointEvery")
  .description("go on from the last checkpoint")
  .argument("<dir>", "the folder that the run wrote with --out")
  .option("--force", "go on even if a CSV file was changed or removed")
  .action(perform(() => import("./resume.js")));

addOptions(program.command("init"), "json", "force")
  .description("write a commented problem file to start from, and list the examples")
  .argument("[example]", "the example to copy")
  .argument("[file]", "the file to write; by default the example's name with .yaml")
  .option("--list", "only list the examples")
  .option("--out <dir>", "write into this folder", folderName)
  .action(perform(() => import("./init.js")));

addOptions(program.command("mesh"), "json", "set")
  .description("describe a mesh: its cells, area, regions, boundaries and quality")
  .argument("<file>", "a problem file, an example or a .msh file")
  .action(perform(() => import("./mesh.js")));

addOptions(program.command("playground"), "json", "out", "force")
  .description("serve the browser page on this computer; with --out, write it for any web host")
  .option("--port <n>", "listen on this port; 0 takes any free one", wholeNumber(0, 65535))
  .action(perform(() => import("./playground.js")));

await execute(program);
