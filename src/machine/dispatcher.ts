import { DecisionLog, Switch } from "../schedule/decisions.js";
import { ReplayScheduler } from "../schedule/replay.js";
import { Choice, type Scheduler } from "../schedule/scheduler.js";
import { Random } from "../util/random.js";
import type { Machine } from "./machine.js";
import { State, type Thread } from "./thread.js";

/** A thread that has run this long lets another go. */
const TIME_SLICE = 2000;
/** From here on the dispatcher itself picks, at random, for a quarter of the time: no strategy can starve a thread. */
const TAKEOVER_STEPS = 1 << 15;
const TAKEOVER_SLICE = 64;

/** Keeps the threads that can run, asks the scheduler who does, keeps that fair, and records it. */
export class Dispatcher {
  readonly log = new DecisionLog();
  scheduler: Scheduler = new ReplayScheduler([]);
  /** Runs without asking the scheduler for as long as it can. */
  solo: Thread | undefined = undefined;
  /** Nothing is decided or recorded: `solo` runs, and every choice is the ordinary one. */
  sealed = false;
  /** The step at which the running thread is made to yield. */
  sliceEnd = 0;
  readonly ready: Thread[] = [];
  readyCount = 0;
  private readonly candidates: Thread[] = [];
  private stallsEnd = 0;
  private readonly random = new Random();

  constructor(private readonly machine: Machine) {}

  reset(scheduler: Scheduler): void {
    this.scheduler = scheduler;
    this.log.reset(scheduler);
    this.readyCount = this.stallsEnd = 0;
    this.sliceEnd = TIME_SLICE;
    this.solo = undefined;
    this.sealed = false;
    this.random.reseed(0);
  }

  setState(thread: Thread, state: State): void {
    if (state === State.Ready && thread.readyIndex < 0) {
      thread.readyIndex = this.readyCount;
      this.ready[this.readyCount++] = thread;
    } else if (state !== State.Ready && thread.readyIndex >= 0) {
      this.moveToEnd(thread);
      this.readyCount--;
      thread.readyIndex = -1;
    }
    thread.state = state;
  }

  /** Who runs, now that `thread` has reached an operation that it could perform. */
  decide(thread: Thread): Thread {
    if (this.machine.steps >= this.sliceEnd && this.endSlice(thread)) return this.pick(thread, true, true) ?? thread;
    // A record needs no fairness, and shows by itself where a set-up gave way.
    if (thread === this.solo && (this.sealed || !this.scheduler.scripted)) return thread;
    if (this.scheduler.keeps(thread)) return thread;
    return this.pick(thread, true, false) ?? thread;
  }

  /** Who runs, now that `previous` cannot. */
  handOver(previous: Thread): Thread | undefined {
    return this.pick(previous, false, false);
  }

  choose(choice: Choice, count: number, thread: Thread): number {
    if (this.sealed || (thread === this.solo && choice === Choice.Cpu)) return 0;
    const { scheduler } = this;
    // A stale value must not be read for ever, or correct spin loops would never end.
    const mustBeFresh =
      choice === Choice.Read &&
      !scheduler.scripted &&
      (thread.loop.repeats(thread.site, thread.address) || this.takesOver());
    const value = mustBeFresh ? 0 : scheduler.choose(choice, count, thread);
    this.log.chose(choice, thread, value);
    return value;
  }

  /** Makes the running thread yield after this many more steps. */
  yieldIn(steps: number): void {
    this.sliceEnd = Math.min(this.sliceEnd, this.machine.steps + steps);
  }

  stall(thread: Thread, steps: number): void {
    thread.stalledUntil = this.machine.steps + steps;
    this.stallsEnd = Math.max(this.stallsEnd, thread.stalledUntil);
    this.yieldIn(0);
  }

  private takesOver(): boolean {
    const { steps } = this.machine;
    return steps >= TAKEOVER_STEPS && (steps & (3 << 12)) === 0;
  }

  private startSlice(): void {
    this.sliceEnd = this.machine.steps + (this.takesOver() ? 1 + this.random.below(TAKEOVER_SLICE) : TIME_SLICE);
  }

  /** Whether the thread must now let another go. */
  private endSlice(thread: Thread): boolean {
    this.startSlice();
    if (this.sealed || this.scheduler.scripted || (thread === this.solo && thread.loop.equalLaps === 0)) return false;
    this.scheduler.yielded(thread);
    return true;
  }

  private pick(previous: Thread, canGoOn: boolean, yields: boolean): Thread | undefined {
    const { machine, scheduler } = this;
    let candidates = this.ready;
    let count = this.readyCount;
    if (yields) {
      this.moveToEnd(previous);
      count--;
    }
    const honoursStalls = machine.steps < this.stallsEnd && !scheduler.scripted;
    if (honoursStalls || !machine.isProgram) {
      const all = count;
      candidates = this.candidates;
      count = this.filter(all, honoursStalls);
      if (count === 0 && honoursStalls && !canGoOn) count = this.filter(all, false);
    }
    if (count === 0) return undefined;
    const next =
      this.takesOver() && !scheduler.scripted
        ? candidates[this.random.below(count)]
        : (scheduler.pick(candidates, count, previous) as Thread);
    if (next !== previous || !canGoOn) {
      this.log.switched(canGoOn ? Switch.Preemption : Switch.Handover, previous, next);
      this.startSlice();
      // A switch in between must not cancel the yield that a spinning thread owes.
      if (next.loop.proven && next.loop.yieldsAtStep > next.steps) this.yieldIn(next.loop.yieldsAtStep - next.steps);
    }
    return next;
  }

  private filter(readyCount: number, honoursStalls: boolean): number {
    const { cpus, steps } = this.machine;
    let count = 0;
    for (let i = 0; i < readyCount; i++) {
      const thread = this.ready[i];
      if (cpus.canRun(thread) && !(honoursStalls && thread.stalledUntil > steps)) this.candidates[count++] = thread;
    }
    return count;
  }

  private moveToEnd(thread: Thread): void {
    const end = this.readyCount - 1;
    const last = this.ready[end];
    this.ready[thread.readyIndex] = last;
    last.readyIndex = thread.readyIndex;
    this.ready[end] = thread;
    thread.readyIndex = end;
  }
}
