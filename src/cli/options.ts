import { type Command, InvalidArgumentError, Option } from "commander";

/** The values of the options that several commands share. */
export interface SharedOptions {
  readonly json?: boolean;
  readonly out?: string;
  readonly force?: boolean;
  readonly set?: readonly string[];
  /** False under --no-error. */
  readonly error: boolean;
  readonly threads?: number;
  readonly checkpointEvery?: number;
}

const MOST_THREADS = 256;

/** A reader for an option that takes a whole number. */
export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };
}

export function folderName(text: string): string {
  if (text === "") throw new InvalidArgumentError("Expected the name of a folder.");
  // A forgotten name would otherwise swallow the next option.
  if (text.startsWith("--"))
    throw new InvalidArgumentError(`Expected a folder; for one of this name, write ./${text}.`);
  return text;
}

function seconds(text: string): number {
  if (/^(\d+\.?\d*|\.\d+)$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Expected a number of seconds, such as 60 or 0.5.");
}

const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

const OPTIONS = {
  json: () => new Option("--json", "print one JSON object and nothing else on standard output"),
  out: () => new Option("--out <dir>", "write the results into this folder").argParser(folderName),
  force: () => new Option("--force", "replace what an earlier call wrote"),
  set: () => new Option("--set <key.path=value>", "override a key of the file; may be repeated").argParser(collect),
  noError: () => new Option("--no-error", "skip the comparison with the exact solution"),
  threads: () => new Option("--threads <n>", "compute on this many threads").argParser(wholeNumber(1, MOST_THREADS)),
  checkpointEvery: () =>
    new Option("--checkpoint-every <seconds>", "the time between checkpoints; 0 saves every step").argParser(seconds),
};

export function addOptions(command: Command, ...names: (keyof typeof OPTIONS)[]): Command {
  for (const name of names) command.addOption(OPTIONS[name]());
  return command;
}
