import {
  closeSync,
  existsSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  openSync,
  renameSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";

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
  ELOOP: "its links form a loop",
  EIO: "the disk reports a fault",
  ESTALE: "the network disk has lost track of it",
  EMFILE: "too many files are open",
  EBUSY: "another program holds it open",
};

/** Some file systems, such as those of the kernel, refuse a new entry as if its folder were missing. */
function causeOf(code: string, path: string): string | undefined {
  return code === "ENOENT" && existsSync(dirname(path)) ? "the disk there takes no new files" : CAUSES[code];
}

/** Runs work that writes to `path`, and turns the system's refusal into a `FileError`. */
export function writing<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code ? new FileError(`cannot write ${path}: ${causeOf(code, path) ?? message}`, { cause: error }) : error;
  }
}

/** Undefined if `path` is a folder or nothing. */
function obstacleAt(path: string): string | undefined {
  if (existsSync(path)) return statSync(path).isDirectory() ? undefined : `${path} is a file, not a folder`;
  return lstatSync(path, { throwIfNoEntry: false }) && `${path} is a link that leads nowhere`;
}

/**
 * Makes a folder and those above it, and returns the ones that are new, the innermost last. It goes level by level,
 * since Node's own recursion reports a read-only or full disk as a missing folder.
 */
export function makeFolder(path: string): string[] {
  const missing: string[] = [];
  let above = path;
  for (; !existsSync(above) && dirname(above) !== above; above = dirname(above)) missing.unshift(above);
  const made: string[] = [];
  writing(path, () => {
    for (const folder of [above, ...missing]) {
      const obstacle = obstacleAt(folder);
      if (obstacle) throw new FileError(`cannot write ${path}: ${obstacle}`);
      try {
        if (existsSync(folder)) continue;
        writing(folder, () => mkdirSync(folder));
        made.push(folder);
      } catch (error) {
        // Another process may have made it meanwhile.
        if (!existsSync(folder)) throw error;
      }
    }
  });
  return made;
}

/** What Windows answers while a virus scanner or an indexer has a file open, and the pauses between tries in milliseconds. */
const PASSING = ["EPERM", "EACCES", "EBUSY"];
const PAUSES = [10, 20, 50, 100, 200, 400, 800, 1600];

function patiently(work: () => void): void {
  for (let tries = 0; ; tries++) {
    try {
      work();
      return;
    } catch (error) {
      if (tries === PAUSES.length || !PASSING.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSES[tries]);
    }
  }
}

export function moveFile(from: string, to: string): void {
  writing(to, () => patiently(() => renameSync(from, to)));
}

function unlinkIfThere(path: string): void {
  try {
    patiently(() => unlinkSync(path));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
  }
}

/** A file that is not there is no fault. */
export function removeFile(path: string): void {
  writing(path, () => unlinkIfThere(path));
}

/** Ends the name of a file that is still being written. */
export const PARTIAL = ".partial";

type Content = string | Uint8Array;

/**
 * Replaces a file all at once: whatever happens, `path` holds either what it held or all of `content`.
 * With `durable`, that also holds after a loss of power, at the cost of waiting for the disk.
 */
export function writeAtomically(
  path: string,
  content: Content | readonly Content[],
  durable = true,
  ending = PARTIAL,
): void {
  const partial = path + ending;
  writing(path, () => {
    unlinkIfThere(partial);
    const file = openSync(partial, "wx");
    try {
      try {
        for (const part of [content].flat()) writeFileSync(file, part);
        if (durable) fsyncSync(file);
      } finally {
        closeSync(file);
      }
      moveFile(partial, path);
    } catch (error) {
      unlinkIfThere(partial);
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
