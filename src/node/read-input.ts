import { open } from "node:fs/promises";
import { InputError } from "../base/errors.js";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EISDIR: "it is a folder, not a file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  ENAMETOOLONG: "the name is too long",
  ELOOP: "its links form a loop",
  ERR_INVALID_ARG_VALUE: "that is not a valid path",
};

/** Reads a user's file or pipe, and refuses one of more than `maxBytes`. */
export async function readInput(path: string, maxBytes: number, key?: string): Promise<Uint8Array> {
  const refuse = (cause: string) => new InputError(`cannot read ${path}: ${cause}`, key);
  const tooLarge = `it is larger than the limit of ${maxBytes / 1e6} MB`;
  try {
    const file = await open(path);
    try {
      const stats = await file.stat();
      if (stats.size > maxBytes) throw refuse(tooLarge);
      if (stats.isFile()) return await file.readFile();
      const chunks: Buffer[] = [];
      let size = 0;
      for await (const chunk of file.createReadStream({ autoClose: false })) {
        chunks.push(chunk);
        size += chunk.length;
        if (size > maxBytes) throw refuse(tooLarge);
      }
      return Buffer.concat(chunks);
    } finally {
      await file.close();
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code ? refuse(CAUSES[code] ?? message) : error;
  }
}
