import { HEAP_BYTES } from "../../base/allocator.js";
import { MemoryLimitError } from "../../base/errors.js";
import type { Forest } from "../../mesh/forest.js";
import { countDofs } from "../../space/space.js";
import type { RunContext } from "../run-context.js";
import { rootClassesOf } from "./root-classes.js";

/** Doubles that a step needs per cell, at least: vectors, blocks of a cell that shares none, and geometry and tree. */
const LEAST = { vectors: 13, ownBlocks: 10, rest: 90 };

/** Refuses, before any work, a mesh that is sure not to fit. One that only nearly fits is refused when the heap runs out. */
export function requireRoom(context: RunContext, mesh: Forest): void {
  const { stride, size, points, degree } = context.tables;
  const perCell = (context.timeElement.degree + 1) * (LEAST.vectors * stride + points) + LEAST.rest;
  const perOwnCell = LEAST.ownBlocks * stride * size;
  if (8 * mesh.cellCount * (perCell + perOwnCell) <= HEAP_BYTES) return;
  const ownCells = mesh.root.reduce((count, root) => count + (rootClassesOf(context)[root] < 0 ? 1 : 0), 0);
  const bytes = 8 * (mesh.cellCount * perCell + ownCells * perOwnCell);
  if (bytes <= HEAP_BYTES) return;
  const need = `${countDofs(mesh, degree)} unknowns need over ${(bytes / 2 ** 30).toFixed(1)} GiB`;
  throw new MemoryLimitError(`${need}, and WebAssembly can address 4 GiB`);
}
