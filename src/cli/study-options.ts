import { type Command, InvalidArgumentError, Option } from "commander";
import { addOptions, type SharedOptions } from "./options.js";

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

export interface StudyOptions extends SharedOptions {
  readonly shard?: Shard;
  /** True if no folder is named. */
  readonly merge?: readonly string[] | true;
  readonly print?: boolean;
}

function shard(text: string): Shard {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("Expected k/n with k from 1 to n, such as 2/8.");
}

export const addStudyOptions = (command: Command): Command =>
  addOptions(command, "json", "out", "force", "set", "noError", "threads")
    .addOption(new Option("--shard <k/n>", "compute only the k-th of n shares of the cases").argParser(shard))
    .addOption(
      new Option("--merge [dirs...]", "compute nothing: tabulate what --out and these folders hold").conflicts("shard"),
    )
    .option("--print", "print the study as a file to start from");
