import { closeSync, existsSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";

/** A file could not be written. The message names it and the cause. */
export class FileError extends Error {
  override readonly name = "FileError";
}

const CAUSES: Record<string, string> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be larger than the system allows",
  EROFS: "the disk is read-only",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  ENOENT: "its folder is missing",
  ENOTDIR: "a part of the path is a file, not a folder",
  EEXIST: "a file of that name is in the way",
  EISDIR: "a folder of that name is in the way",
  ENAMETOOLONG: "the name is too long",
  EBUSY: "another program holds it open",
};

/** Runs work that writes to `path`, and turns the system's refusal into a `FileError`. */
export function writing<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code ? new FileError(`cannot write ${path}: ${CAUSES[code] ?? message}`, { cause: error }) : error;
  }
}

export function makeFolder(path: string): void {
  writing(path, () => mkdirSync(path, { recursive: true }));
}

/** Ends the name of a file that is still being written. */
export const PARTIAL = ".partial";

type Content = string | Uint8Array;

/**
 * Replaces a file all at once: whatever happens, `path` holds either what it held or all of `content`.
 * With `durable`, that also holds after a loss of power, at the cost of waiting for the disk.
 */
export function writeAtomically(path: string, content: Content | readonly Content[], durable = true): void {
  const partial = path + PARTIAL;
  writing(path, () => {
    rmSync(partial, { force: true });
    const file = openSync(partial, "wx");
    try {
      try {
        for (const part of [content].flat()) writeFileSync(file, part);
        if (durable) fsyncSync(file);
      } finally {
        closeSync(file);
      }
      renameSync(partial, path);
    } catch (error) {
      rmSync(partial, { force: true });
      throw error;
    }
  });
}

/** Waits until a file that was written earlier is on the disk. One that the user has since taken away is no fault. */
export function syncFile(path: string): void {
  if (!existsSync(path)) return;
  writing(path, () => {
    const file = openSync(path, "r+");
    try {
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
  });
}
