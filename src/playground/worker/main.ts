// The engine's side of the playground. One worker checks the text, and each run gets a worker of its own.
import { InputError, MemoryLimitError } from "../../base/errors.js";
import type { Reply, Request } from "../messages.js";
import { placed, preview, readDraft } from "./draft.js";
import { spanOf } from "./places.js";
import { Session } from "./session.js";

const send = (reply: Reply): void => postMessage(reply);
const stopper = new AbortController();
let session: Session | undefined;
let text = "";

async function answer(request: Request): Promise<void> {
  if (request.kind === "stop") return stopper.abort();
  if (request.kind === "download") return session && send({ kind: "archive", ...session.archive() });
  text = request.draft.text;
  if (request.kind === "place") return send({ kind: "placed", text: await placed(request.draft, request.domain) });
  const read = await readDraft(request.draft);
  if (read.problem.domain.roots.dimension === 3) (await import("./solids.js")).provideSolids();
  if (request.kind === "check") return send({ kind: "checked", ...preview(read) });
  const { problem, inputs } = read;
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
      span: error instanceof InputError ? spanOf(text, error) : undefined,
      text,
    });
  });
});
