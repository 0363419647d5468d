import { MemoryLimitError } from "./errors.js";

const PAGE = 65536;
/** The sizes to which a heap asks to be able to grow, in turn: 4 GiB, and less where that is refused, as on phones. */
export const MAXIMUM_PAGES = [65536, 32768, 16384, 8192, 4096, 2048];
/** A cache line, so that two threads never write to one through different arrays. */
const ALIGNMENT = 64;

export interface Block {
  start: number;
  end: number;
}

/** First fit over a sorted list of gaps. A step makes a few hundred allocations, so a list is enough. */
export class Allocator {
  private readonly gaps: Block[];
  private available: number;
  /** The highest address handed out so far. */
  peak = 0;

  /** Everything that `memory` holds at this point is left alone. */
  constructor(
    private readonly memory: WebAssembly.Memory,
    private readonly maximumPages = MAXIMUM_PAGES[0],
  ) {
    this.available = memory.buffer.byteLength;
    this.gaps = [{ start: this.available, end: this.limit }];
  }

  /** In bytes. */
  get limit(): number {
    return (this.maximumPages - 1) * PAGE;
  }

  allocate(bytes: number): Block {
    // The spare bytes let a SIMD loop run one lane past the end.
    const size = Math.ceil((bytes + 16) / ALIGNMENT) * ALIGNMENT;
    const gap = this.gaps.find(({ start, end }) => end - start >= size);
    if (!gap) throw new MemoryLimitError(`the mesh needs more than ${this.describeLimit()}`);
    const block = { start: gap.start, end: gap.start + size };
    if (block.end > this.available) this.grow(block.end);
    gap.start = block.end;
    this.peak = Math.max(this.peak, block.end);
    return block;
  }

  free({ start, end }: Block): void {
    const { gaps } = this;
    let at = gaps.findIndex((gap) => gap.start >= end);
    if (gaps[at].start === end) gaps[at].start = start;
    else gaps.splice(at, 0, { start, end });
    if (at > 0 && gaps[at - 1].end === start) {
      gaps[at].start = gaps[at - 1].start;
      gaps.splice(--at, 1);
    }
  }

  describeLimit(): string {
    return this.maximumPages === MAXIMUM_PAGES[0]
      ? "the 4 GiB that WebAssembly can address"
      : `the ${(this.maximumPages * PAGE) / 2 ** 20} MiB that this system grants WebAssembly`;
  }

  private grow(needed: number): void {
    const pages = Math.min(this.maximumPages - 1, Math.ceil((1.25 * needed) / PAGE) + 64);
    try {
      this.memory.grow(pages - this.available / PAGE);
    } catch {
      throw new MemoryLimitError(`the system refused ${Math.round((pages * PAGE) / 2 ** 20)} MiB of memory`);
    }
    this.available = pages * PAGE;
  }
}
