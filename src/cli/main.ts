#!/usr/bin/env node
// The commands and their options. Each command's module loads only when it runs, so that --help answers at once.
import { Command } from "commander";
import packageJson from "../../package.json" with { type: "json" };
import { execute, perform } from "./execute.js";
import { addOptions } from "./options.js";
import { addStudyOptions } from "./study-options.js";

const program = new Command("chronomesh")
  .description("Solves diffusion problems on meshes and time steps that it chooses to meet your tolerance.")
  .version(packageJson.version)
  .exitOverride()
  .configureOutput({ outputError: () => {} });

addOptions(program.command("run"), "json", "out", "force", "set", "noError", "threads")
  .description("solve a problem")
  .argument("<problem>", "a problem file, or the name of an example such as l-shape")
  .action(perform(() => import("./run.js")));

addStudyOptions(program.command("study"))
  .description("run a family of cases and tabulate orders of convergence")
  .argument("[study]", "a study file, or the name of a bundled study; without it, these are listed")
  .action(perform(() => import("./study.js")));

await execute(program);
