import { readFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import { join } from "node:path";

const SCRIPT = "text/javascript; charset=utf-8";
const TYPES = {
  "index.html": "text/html; charset=utf-8",
  "playground.js": SCRIPT,
  "worker.js": SCRIPT,
  "THIRD-PARTY-NOTICES.txt": "text/plain; charset=utf-8",
};

export const LOOPBACK = "127.0.0.1";

export interface PlaygroundFile {
  readonly name: string;
  readonly type: string;
  readonly bytes: Uint8Array;
}

export const readPlayground = (folder: string): PlaygroundFile[] =>
  Object.entries(TYPES).map(([name, type]) => ({ name, type, bytes: readFileSync(join(folder, name)) }));

/** Serves these files from memory, so no request can name anything on the disk. */
export function servePlayground(files: readonly PlaygroundFile[], port: number): Promise<Server> {
  const server = createServer(({ method, url = "" }, response) => {
    const path = url.split("?")[0];
    const file = files.find(({ name }) => `/${name}` === (path === "/" ? "/index.html" : path));
    response.setHeader("X-Content-Type-Options", "nosniff");
    if (method !== "GET" && method !== "HEAD") response.writeHead(405, { Allow: "GET, HEAD" }).end();
    else if (!file) response.writeHead(404, { "Content-Type": "text/plain" }).end("Not found\n");
    else response.writeHead(200, { "Content-Type": file.type, "Cache-Control": "no-cache" }).end(file.bytes);
  });
  return new Promise((resolve, reject) => server.once("error", reject).listen(port, LOOPBACK, () => resolve(server)));
}
