// The engine's side of the playground. One worker checks the text, and each run gets a worker of its own.
import { InputError, MemoryLimitError } from "../../base/errors.js";
import type { Reply, Request } from "../messages.js";
import { preview, readDraft } from "./draft.js";
import { lineOf, withDomain } from "./places.js";
import { Session } from "./session.js";

const send = (reply: Reply): void => postMessage(reply);
const stopper = new AbortController();
let session: Session | undefined;
let text = "";

async function answer(request: Request): Promise<void> {
  if (request.kind === "stop") return stopper.abort();
  if (request.kind === "download") return session && send({ kind: "archive", ...session.archive() });
  text = request.draft.text;
  if (request.kind === "check" && request.domain) {
    text = await withDomain(text, request.domain);
    send({ kind: "edited", text });
  }
  const { problem, inputs } = await readDraft({ ...request.draft, text });
  if (request.kind === "check") return send({ kind: "checked", ...preview(problem) });
  session = new Session(problem, request.name, inputs, send);
  await session.solve(stopper.signal);
}

function explain(error: unknown): string {
  if (error instanceof InputError) return error.message;
  if (error instanceof MemoryLimitError) return `${error.message}; ask for less accuracy, or set control.maxDofs`;
  return `The engine failed: ${error instanceof Error ? error.message : error}`;
}

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  answer(data).catch((error) => {
    send({
      kind: "failed",
      message: explain(error),
      line: error instanceof InputError ? lineOf(text, error) : undefined,
    });
  });
});
