import type { Reply, Request } from "../messages.js";

const NO_WORKER =
  "The engine could not start. This page needs a current browser and a web server: run chronomesh playground.";

/** A worker that starts when it is first asked, and again after it was killed. */
export class Engine {
  private worker: Worker | undefined;

  constructor(private readonly receive: (reply: Reply) => void) {}

  ask(request: Request): void {
    try {
      this.worker ??= this.start();
      this.worker.postMessage(request);
    } catch {
      this.fail();
    }
  }

  /** No reply arrives after this. */
  kill(): void {
    if (this.worker) this.worker.onmessage = null;
    this.worker?.terminate();
    this.worker = undefined;
  }

  private start(): Worker {
    const worker = new Worker("worker.js", { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.receive(data);
    worker.onerror = () => this.fail();
    return worker;
  }

  private fail(): void {
    this.kill();
    this.receive({ kind: "failed", message: NO_WORKER });
  }
}

/** For a request that has one reply, in a worker of its own. */
export function askOnce(request: Request): Promise<Reply> {
  return new Promise((resolve) => {
    const engine = new Engine((reply) => {
      engine.kill();
      resolve(reply);
    });
    engine.ask(request);
  });
}
