import type { Fence, Order } from "../module/abi.js";
import type { Ram } from "./ram.js";

/** The access that a thread is making. The model reads the first group and fills in the second. */
export interface Access {
  /** The thread's number. */
  readonly id: number;
  readonly cpu: number;
  readonly address: number;
  readonly size: number;
  readonly order: Order;
  /** The site that the access is known by. */
  readonly blame: number;
  /** Race detectors do not look at it: `data_race()`, `__no_kcsan`, a device. */
  readonly unchecked: boolean;
  /** The loads that its address depends on, as a union of `valueDependency` results. */
  readonly dependency: number;

  /** A store's value; a load's result. Zero-extended below 32 bits. */
  value: number;
  high: number;
  /** A store's data dependency; a load's result, which is 0 if depending on it orders nothing new. */
  valueDependency: number;
}

/** A store that the model remembers. Valid only during the call that passes it. */
export interface PastStore {
  /** It is a plain load instead, which a store has overtaken. */
  isLoad: boolean;
  /** The machine's step count when it ran. */
  step: number;
  thread: number;
  blame: number;
  order: Order;
  unchecked: boolean;
  /** The bytes it shares with the access that passed it. */
  address: number;
  size: number;
}

/** What a model asks of the machine. */
export interface ModelHost {
  readonly ram: Ram;
  readonly steps: number;
  /** How many stores this load passes, below `count`; 0 reads the newest. */
  chooseRead(count: number): number;
  /** How many stores this store goes before in coherence order, below `count`; 0 puts it last. */
  chooseWrite(count: number): number;
  /**
   * The access took effect before `passed`, which another CPU had already run. Called for each
   * such store. `sourceStep` is the step of the store that a load read, or -1.
   */
  reordered(passed: PastStore, sourceStep: number): void;
}

/**
 * Decides what loads read. `Ram` always holds the last value in coherence order, and the machine
 * may write private stack memory there behind the model's back, so a read of the newest value
 * comes from `Ram`. CPU numbers are small and dense, but may first appear at any time.
 */
export interface MemoryModel {
  /** Forgets all history, at the start of an execution. */
  reset(): void;
  /** Every store so far becomes visible to every CPU, present and future. */
  settle(): void;
  /** While true only one CPU runs and `settle` follows, so no history is needed. */
  alone: boolean;

  load(access: Access): void;
  store(access: Access): void;
  /**
   * An atomic read-modify-write. The machine has read the newest value from `Ram`, and the access
   * holds the one to write. The model sets `valueDependency` for the value that was read.
   */
  update(access: Access): void;
  /** A compare-and-exchange that saw the newest value and failed; `order` is its failure order. */
  failedUpdate(access: Access): void;
  loadRange(access: Access, into: Uint8Array): void;
  storeRange(access: Access, from: Uint8Array): void;
  /** The range has a new owner, who must not see its past. */
  forget(address: number, size: number): void;

  fence(cpu: number, fence: Fence): void;
  /** Objects are small, dense numbers, new in each execution. Releases of one object accumulate. */
  release(cpu: number, object: number): void;
  acquire(cpu: number, object: number): void;
  /** As `acquire` and `release`, with what the model adds for locks. */
  lock(cpu: number, object: number): void;
  unlock(cpu: number, object: number): void;

  /** Outermost read-side sections, implicit ones included. Only called if the target has grace periods. */
  enterReader(cpu: number): void;
  leaveReader(cpu: number): void;
  /** The machine ends a grace period only when the readers that were inside at its start have left. */
  startGracePeriod(cpu: number): void;
  endGracePeriod(cpu: number): void;
}
