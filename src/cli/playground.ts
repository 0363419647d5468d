import { existsSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../base/errors.js";
import { LOOPBACK, type PlaygroundFile, readPlayground, servePlayground } from "../node/playground-server.js";
import { makeFolder, writeAtomically } from "../node/write-file.js";
import { type Outcome, Stop } from "./execute.js";
import type { SharedOptions } from "./options.js";

const USUAL_PORT = 4710;

export async function main({ out, force, port }: SharedOptions & { port?: number }): Promise<Outcome> {
  // The build puts the page beside this module.
  const files = readPlayground(fileURLToPath(new URL("playground", import.meta.url)));
  if (out === undefined) return serve(files, port);
  if (port !== undefined)
    throw new InputError("--out writes the page and serves nothing; leave one of them out", "--port");
  const taken = files.find(({ name }) => existsSync(join(out, name)));
  if (taken && !force) throw new InputError(`${join(out, taken.name)} exists; add --force to replace it`, "--out");
  makeFolder(out);
  for (const { name, bytes } of files) writeAtomically(join(out, name), bytes);
  return {
    json: { folder: out, files: files.map(({ name }) => name) },
    text: `The playground is in ${out}. Any web host can serve that folder.`,
  };
}

async function serve(files: readonly PlaygroundFile[], port: number | undefined): Promise<Outcome> {
  const server = await servePlayground(files, port ?? USUAL_PORT).catch(({ code, message }: NodeJS.ErrnoException) => {
    if (port === undefined) return servePlayground(files, 0);
    const cause = code === "EADDRINUSE" ? "another program is using it" : message;
    throw new Stop(`cannot listen on port ${port}: ${cause}; choose another with --port`);
  });
  const url = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
  return { json: { url }, text: `The playground is at ${url}\nCtrl+C stops it.` };
}
