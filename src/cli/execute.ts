// How every command ends: what it prints, and with which exit status.
import { type Command, CommanderError } from "commander";
import { InputError, MemoryLimitError } from "../base/errors.js";
import { FileError } from "../node/write-file.js";

export const STATUS = { done: 0, failed: 1, badInput: 2, limited: 3 } as const;

export const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** What a command has to say: `json` under --json, else `text`. */
export interface Outcome {
  readonly json: object;
  readonly text: string;
  readonly status?: number;
}

/** A command's module. `main` takes the command's arguments, then its options. */
interface CommandModule {
  main(...values: never[]): Promise<Outcome>;
}

/** Ends a command with a message and a status, where neither the input nor the program is at fault. */
export class Stop extends Error {
  override readonly name = "Stop";
}

const wantsJson = (): boolean => process.argv.includes("--json");

/** Control characters in a user's names must not drive the terminal. */
const printable = (text: string): string => text.replace(/(?![\n\t])\p{Cc}/gu, "\ufffd");

/** A line on standard error. */
export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export const warn = (text: string): void => note(`warning: ${text}`);

/** The action of a command whose module is loaded on demand. */
export function perform(load: () => Promise<CommandModule>): (...values: unknown[]) => Promise<void> {
  return async (...values) => {
    const { json, text, status } = await (await load()).main(...(values as never[]));
    // The process ends by itself and never by `exit`, which would cut off what a slow pipe has not yet taken.
    process.exitCode ||= status;
    process.stdout.write(`${wantsJson() ? JSON.stringify(json) : printable(text)}\n`);
  };
}

export function explain(error: unknown): { message: string; status: number } {
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof CommanderError) {
    const cause = error.code === "commander.help" ? "no command was given" : message.replace(/^error: /, "");
    return { message: cause, status: STATUS.badInput };
  }
  if (error instanceof InputError) return { message, status: STATUS.badInput };
  if (error instanceof FileError || error instanceof Stop) return { message, status: STATUS.failed };
  if (error instanceof RangeError && message.startsWith("WebAssembly.Memory()")) {
    const cause = "the system refused the address space that WebAssembly reserves; lift any limit such as ulimit -v";
    return { message: cause, status: STATUS.failed };
  }
  if (error instanceof MemoryLimitError || (error instanceof RangeError && /allocat/i.test(message))) {
    const advice = "ask for less accuracy, or set control.maxDofs so that the run ends with the best result that fits";
    return { message: `out of memory: ${message}; ${advice}`, status: STATUS.failed };
  }
  if (process.env.CHRONOMESH_DEBUG && error instanceof Error) note(error.stack ?? "");
  return { message: `${message} (a fault in chronomesh; CHRONOMESH_DEBUG=1 shows where)`, status: STATUS.failed };
}

function fail(error: unknown): void {
  const { message, status } = explain(error);
  const key = error instanceof InputError ? error.key : undefined;
  process.exitCode = status;
  note(`chronomesh: ${message}`);
  if (wantsJson()) process.stdout.write(`${JSON.stringify({ failure: { message, key: key ?? null, status } })}\n`);
}

export async function execute(program: Command): Promise<void> {
  // A reader that has seen enough, such as `head`, is no failure.
  process.stdout.on("error", ({ code, message }: NodeJS.ErrnoException) => {
    if (code === "EPIPE" || code === "ERR_STREAM_DESTROYED") return;
    process.exitCode = STATUS.failed;
    note(`chronomesh: cannot write to standard output: ${message}`);
  });
  process.stderr.on("error", () => {});
  try {
    await program.parseAsync();
  } catch (error) {
    if (!(error instanceof CommanderError && error.exitCode === 0)) fail(error);
  }
}
