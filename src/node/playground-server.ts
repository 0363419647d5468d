import { readdirSync, readFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import { extname, join } from "node:path";

const TYPES: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".txt": "text/plain" };

export const LOOPBACK = "127.0.0.1";

export interface PlaygroundFile {
  readonly name: string;
  readonly type: string;
  readonly bytes: Uint8Array;
}

export const readPlayground = (folder: string): PlaygroundFile[] =>
  readdirSync(folder)
    .filter((name) => extname(name) in TYPES)
    .map((name) => ({ name, type: `${TYPES[extname(name)]}; charset=utf-8`, bytes: readFileSync(join(folder, name)) }));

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
