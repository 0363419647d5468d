import { MemoryLimitError } from "../../base/errors.js";
import type { Forest } from "../../mesh/forest.js";
import { countDofs } from "../../space/space.js";
import type { RunContext } from "../run-context.js";
import { rootClassesOf } from "./root-classes.js";

/** What a step needs per cell, at least: vectors, blocks of a cell that shares none, and in each dimension doubles of geometry and tree. */
const LEAST = { vectors: 13, ownBlocks: 10, rest: { 2: 90, 3: 250 } };
/** A hexahedron under quadrature keeps this many doubles at each of its points and of its three faces'. */
const AT_POINTS = 7;

/** The doubles of the operator, at least. */
function operatorSize(context: RunContext, mesh: Forest): number {
  const [{ stride, size, points, facePoints, isFactored }, classes] = [context.tables, rootClassesOf(context)];
  if (isFactored && mesh.dimension === 3)
    return classes.includes(-1) ? mesh.cellCount * AT_POINTS * (points + 3 * facePoints) : 0;
  // A tetrahedron's children have blocks of their own, which only its later descendants share.
  const room = new Uint8Array(classes.length).fill(mesh.dimension === 3 ? mesh.topology.children : Number(!isFactored));
  let ownCells = 0;
  for (const root of mesh.root) {
    if (classes[root] >= 0 && room[classes[root]] === 0) continue;
    if (classes[root] >= 0) room[classes[root]]--;
    ownCells++;
  }
  return ownCells * LEAST.ownBlocks * stride * size;
}

/** The bytes of heap that a step on a mesh is sure to need. */
export function leastBytes(context: RunContext, mesh: Forest): number {
  const { stride, points } = context.tables;
  const perCell = (context.timeElement.degree + 1) * (LEAST.vectors * stride + points) + LEAST.rest[mesh.dimension];
  return 8 * (mesh.cellCount * perCell + operatorSize(context, mesh));
}

/** Refuses, before any work, a mesh that is sure not to fit. One that only nearly fits is refused when the heap runs out. */
export function requireRoom(context: RunContext, mesh: Forest): void {
  const [bytes, { allocator }] = [leastBytes(context, mesh), context.heap];
  if (bytes <= allocator.limit) return;
  const need = `${countDofs(mesh, context.tables.degree)} unknowns need over ${(bytes / 2 ** 30).toFixed(1)} GiB`;
  throw new MemoryLimitError(`${need}, which is more than ${allocator.describeLimit()}`);
}
