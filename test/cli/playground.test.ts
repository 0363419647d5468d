import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { expect, test } from "vitest";
import { servePlayground } from "../../src/node/playground-server.js";
import { chronomesh, ROOT, scratch, startCommand } from "./harness.js";

test("the server listens on loopback", async () => {
  const server = await servePlayground([], 0);
  expect(server.address()).toMatchObject({ address: "127.0.0.1" });
  server.close();
});

test("it serves its own files and nothing else, and a taken port is explained", async (context) => {
  const folder = scratch(context, { "notes.txt": "mine" });
  const { child } = startCommand(folder, "playground", "--port", "0", "--json");
  context.onTestFinished(() => void child.kill());
  const { hostname, port } = new URL(JSON.parse((await once(child.stdout, "data"))[0]).url);
  const status = async (path: string, method = "GET") => {
    const [response] = await once(request({ hostname, port, path, method }).end(), "response");
    return response.resume().statusCode;
  };
  for (const path of ["/", "/?from=mail", "/playground.js", "/worker.js"]) expect(await status(path)).toBe(200);
  for (const path of ["/notes.txt", "/../cli.js", "/%2e%2e/cli.js", "/%"]) expect(await status(path)).toBe(404);
  expect(await status("/", "POST")).toBe(405);
  expect((await chronomesh(folder, "playground", "--port", port)).stderr).toContain("another program is using it");
});

test("--out writes the page, and replaces a file only with --force", async (context) => {
  const folder = scratch(context, { "index.html": "mine" });
  expect((await chronomesh(folder, "playground", "--out", ".")).status).toBe(2);
  expect(readdirSync(folder)).toEqual(["index.html"]);
  expect((await chronomesh(folder, "playground", "--out", ".", "--force")).status).toBe(0);
  expect(readdirSync(folder).sort()).toEqual(readdirSync(join(ROOT, "dist/playground")).sort());
  expect(readFileSync(join(folder, "index.html"), "utf8")).toContain('src="playground.js"');
});
