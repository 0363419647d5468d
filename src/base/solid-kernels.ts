import { provideKernels } from "./heap.js";
import { SOLID_BINARY } from "./solid-kernels.generated.js";

/** Lets heaps serve solids. Nothing in the core imports this, so that a page may load it only when it meets one. */
export function provideSolidKernels(): void {
  provideKernels(3, SOLID_BINARY);
}
