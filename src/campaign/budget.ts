const STOPPED = 0;
const UNCLAIMED = 1;
const FIRST_WORKER = 2;

/**
 * The executions that workers may still run, in shared memory. A worker claims a slice's worth and
 * gives back what it did not use, so the total is exact and nobody waits for the main thread.
 */
export class Budget {
  private readonly slots: BigInt64Array;
  readonly workers: number;

  constructor(readonly memory: SharedArrayBuffer) {
    this.slots = new BigInt64Array(memory);
    this.workers = (this.slots.length - FIRST_WORKER) / 2;
  }

  static create(workers: number, runs: number): Budget {
    const budget = new Budget(new SharedArrayBuffer(8 * (FIRST_WORKER + 2 * workers)));
    budget.slots[UNCLAIMED] = BigInt(Math.min(runs, Number.MAX_SAFE_INTEGER));
    return budget;
  }

  get stopped(): boolean {
    return this.read(STOPPED) !== 0;
  }

  stop(): void {
    Atomics.store(this.slots, STOPPED, 1n);
  }

  /** Up to `wanted` executions; fewer near the end, so that the workers finish together. */
  claim(worker: number, wanted: number): number {
    for (;;) {
      const left = Atomics.load(this.slots, UNCLAIMED);
      const share = BigInt(Math.min(wanted, Math.ceil(Number(left) / this.workers)));
      if (Atomics.compareExchange(this.slots, UNCLAIMED, left, left - share) !== left) continue;
      Atomics.store(this.slots, this.claimSlot(worker), share);
      return Number(share);
    }
  }

  /** Ends a claim, of which `ran` were used. */
  settle(worker: number, ran: number): void {
    const claimed = Atomics.exchange(this.slots, this.claimSlot(worker), 0n);
    Atomics.add(this.slots, this.claimSlot(worker) + 1, BigInt(ran));
    Atomics.add(this.slots, UNCLAIMED, claimed - BigInt(ran));
  }

  doneBy(worker: number): number {
    return this.read(this.claimSlot(worker) + 1);
  }

  done(): number {
    let total = 0;
    for (let worker = 0; worker < this.workers; worker++) total += this.doneBy(worker);
    return total;
  }

  private claimSlot(worker: number): number {
    return FIRST_WORKER + 2 * worker;
  }

  private read(slot: number): number {
    return Number(Atomics.load(this.slots, slot));
  }
}
