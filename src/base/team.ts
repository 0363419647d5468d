import type { RawKernel } from "./heap.js";

/** A job is cut into this many parts per thread, so that a slow thread holds up little. */
const PARTS_PER_THREAD = 8;
/** A job of fewer milliseconds is done sooner than handed over. */
const LEAST_TIME = 0.02;
/** How often an idle thread looks for a job before it sleeps: a few milliseconds, longer than most serial stretches. */
const SPINS = 400_000;
/** A team that spends this share of some milliseconds waiting has lost its cores to other programs, and rests for some more. */
const CROWDED = { share: 0.3, of: 100, rest: 3000 };
const MOST_VALUES = 30;

// Slots of the control block, a cache line apart where different threads write them.
const JOB = 0;
const SLEEPERS = 1;
const FAILED = 2;
const DONE = 16;
const CLAIMS = 32;

/**
 * Shares the ranged kernels of one heap between threads, through a block of shared memory and no messages. Each item
 * is computed by the same code whoever takes it, so results do not depend on the number of threads.
 */
export class Team {
  private readonly control: Int32Array;
  /** The kernel, the number of items, the number of values, and the values. */
  private readonly job: Float64Array;
  private readonly parts: number;
  /** For each kernel, the milliseconds that one thread last took for an item. */
  private readonly pace: Float64Array;
  /** The milliseconds spent in jobs that were worth sharing. */
  sharedTime = 0;
  /** How long this thread has waited for the others since `sharedTime` stood at `watchedFrom`. */
  private waited = 0;
  private watchedFrom = 0;
  private restsUntil = 0;

  static bytes(size: number): number {
    return 8 * (MOST_VALUES + 3) + 4 * (CLAIMS + size * PARTS_PER_THREAD);
  }

  /** Thread `rank` of `size`; rank 0 hands out the jobs. */
  constructor(
    shared: SharedArrayBuffer,
    private readonly kernels: readonly RawKernel[],
    private readonly rank: number,
    size: number,
  ) {
    this.job = new Float64Array(shared, 0, MOST_VALUES + 3);
    this.control = new Int32Array(shared, this.job.byteLength);
    this.parts = size * PARTS_PER_THREAD;
    this.pace = new Float64Array(kernels.length).fill(Infinity);
  }

  /** Runs a kernel over all its items, and returns when they are done. Threads that have not joined yet are not missed. */
  dispatch(kernel: number, items: number, values: number[]): void {
    const started = performance.now();
    if (items > 1 && items * this.pace[kernel] > LEAST_TIME && started > this.restsUntil) {
      this.share(kernel, items, values, started);
      return;
    }
    this.kernels[kernel](0, items, ...values);
    if (items > 0) this.pace[kernel] = (performance.now() - started) / items;
  }

  private share(kernel: number, items: number, values: number[], started: number): void {
    const { control, parts } = this;
    const job = (control[JOB] % 0x3fffffff) + 1;
    this.job.set([kernel, items, values.length, ...values]);
    Atomics.store(control, DONE, 0);
    for (let part = 0; part < parts; part++) Atomics.store(control, CLAIMS + part, job);
    Atomics.store(control, JOB, job);
    if (Atomics.load(control, SLEEPERS) > 0) Atomics.notify(control, JOB);
    const [done, finished] = [this.work(job), performance.now()];
    if (done > 0) this.pace[kernel] = ((finished - started) * parts) / (done * items);
    while (Atomics.load(control, DONE) < parts);
    if (Atomics.exchange(control, FAILED, 0)) throw new Error("a kernel failed on a worker thread");
    const ended = performance.now();
    this.sharedTime += ended - started;
    this.waited += ended - finished;
    if (this.sharedTime - this.watchedFrom < CROWDED.of) return;
    if (this.waited > CROWDED.share * (this.sharedTime - this.watchedFrom)) this.restsUntil = ended + CROWDED.rest;
    [this.waited, this.watchedFrom] = [0, this.sharedTime];
  }

  /** Takes part in every job, for as long as the thread lives. */
  serve(): never {
    const { control } = this;
    for (let seen = 0; ; this.work(seen)) {
      for (let spins = 0; spins < SPINS && Atomics.load(control, JOB) === seen; spins++);
      Atomics.add(control, SLEEPERS, 1);
      Atomics.wait(control, JOB, seen);
      Atomics.sub(control, SLEEPERS, 1);
      seen = Atomics.load(control, JOB);
    }
  }

  /** Does this thread's own parts in order, which keeps its data in its cache, then the others' from their far end. Returns how many it did. */
  private work(job: number): number {
    const { control, parts } = this;
    let done = 0;
    const first = this.rank * PARTS_PER_THREAD;
    for (let k = 0; k < parts; k++) {
      const part = (k < PARTS_PER_THREAD ? first + k : first + PARTS_PER_THREAD - 1 - k + parts) % parts;
      // The job cannot end while a claimed part is open, so its description is safe to read only after the claim.
      if (Atomics.compareExchange(control, CLAIMS + part, job, 0) !== job) continue;
      const [kernel, items, count] = this.job;
      const [begin, end] = [Math.floor((items * part) / parts), Math.floor((items * (part + 1)) / parts)];
      try {
        if (begin < end) this.kernels[kernel](begin, end, ...this.job.subarray(3, 3 + count));
      } catch {
        Atomics.store(control, FAILED, 1);
      }
      Atomics.add(control, DONE, 1);
      done++;
    }
    return done;
  }
}
