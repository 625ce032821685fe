import { Random } from "../util/random.js";
import { CALM, type Hold, NONE, reorders, type Schedule } from "./schedule.js";
import { Choice, Op, type Pending, type Scheduler, ThreadKind } from "./scheduler.js";
import { Mark, Trace } from "./trace.js";
import { Wishes, type WishListener } from "./wishes.js";

/** Drawn priorities lie in [0, SPREAD); promotions count up from there, and demotions down from 0. */
const SPREAD = 1 << 20;
/** A pick compares at most this many of the candidates, so that its cost does not grow with the threads. */
const WINDOW = 128;
/** What a yield or a tick takes off the patience of holds: whoever does that may be waiting for the held. */
const IDLE_STEPS = 48;
const PATIENCE_ODDS = 8;
const NEVER = 0x3fffffff;

/**
 * Runs each thread until it must wait, in an order that the seed gives, and departs from that only
 * where the schedule's odds or wishes say. Adding a wish changes nothing before the wish takes
 * effect, so an ordering can be built up one switch at a time.
 */
export class GuidedScheduler implements Scheduler, WishListener {
  interrupts = 0;
  sequential = false;
  readonly scripted = false;
  /** The last execution was offered patience with a sleeper, and declined. */
  wasImpatient = false;
  readonly trace = new Trace();
  readonly wishes: Wishes;
  private schedule: Schedule = CALM;
  // A stream for each kind of draw, so that one more of a kind does not shift the others.
  private readonly ordering = new Random();
  private readonly switching = new Random();
  private readonly answering = new Random();
  private readonly priorities: Int32Array;
  /** How often each interrupt handler and device has started. */
  private readonly starts: Int32Array;
  private readonly devices: Int32Array;
  private deviceCount = 0;
  /** The thread promoted last. */
  private favourite = NONE;
  private highest = SPREAD;
  private lowest = 0;
  private births = 0;
  private now = 0;
  /** The step of the next preemption by chance. */
  private nextSwitch = NEVER;
  /** The next step at which `keeps` has more to do than look for a wish. */
  private alarm = NEVER;
  private preempting = false;
  private displaced = NONE;

  constructor(sites: number, maxThreads: number) {
    this.wishes = new Wishes(sites, this);
    this.priorities = new Int32Array(maxThreads);
    this.devices = new Int32Array(maxThreads);
    this.starts = new Int32Array(maxThreads);
  }

  /** Call before each execution. With `showsChoices`, the trace has the memory model's even if none is taken. */
  reset(schedule: Schedule, showsChoices = false): this {
    this.schedule = schedule;
    this.sequential = !showsChoices && !reorders(schedule);
    this.interrupts = schedule.interrupts;
    for (const wish of schedule.wishes) if (wish.kind === "hold" && wish.raises) this.interrupts++;
    this.ordering.reseed(schedule.seed);
    this.switching.reseed(schedule.seed ^ 0x5bd1e995);
    this.answering.reseed(schedule.seed ^ 0x1b873593);
    this.wishes.reset(schedule.wishes);
    this.trace.clear();
    this.highest = SPREAD;
    this.lowest = this.births = this.now = this.deviceCount = 0;
    this.favourite = this.displaced = NONE;
    this.preempting = this.wasImpatient = false;
    this.priorities[0] = this.ordering.below(SPREAD);
    this.planSwitch();
    return this;
  }

  keeps(thread: Pending): boolean {
    if (this.now >= this.alarm && this.wakeUp()) return false;
    if (this.wishes.bySite[thread.blame + 1] !== 0) {
      if (this.wishes.holds(thread, this.now)) return false;
      this.record(thread);
      this.wishes.passed(thread);
    } else this.record(thread);
    return true;
  }

  pick(candidates: readonly Pending[], count: number, previous: Pending): Pending {
    if (this.now >= this.wishes.deadline) this.wishes.expire(this.now);
    if (previous.op === Op.Start && previous.kind >= ThreadKind.Hardirq) this.requeue(previous);
    if (this.preempting) this.preempt(candidates, count, previous);
    const next = count === 1 ? this.only(candidates[0]) : this.best(candidates, count);
    this.alarm = Math.min(this.nextSwitch, this.wishes.deadline);
    this.record(next);
    if (this.wishes.bySite[next.blame + 1] !== 0) this.wishes.passed(next);
    if (next.op === Op.Start && next.kind >= ThreadKind.Hardirq) {
      this.starts[next.id]++;
      if (next.kind === ThreadKind.Clock) {
        this.now += IDLE_STEPS;
        this.requeue(next);
      }
    }
    return next;
  }

  choose(choice: Choice, count: number, thread: Pending): number {
    let answer = this.byChance(choice, count);
    if (choice === Choice.Cpu && thread.id === this.displaced) {
      answer = count - 1;
      this.displaced = NONE;
    }
    const wished = this.wishes.answer(choice, choice === Choice.Patience ? NONE : thread.blame);
    if (wished !== 0) {
      answer = Math.min(wished, count - 1);
      this.trace.frontier = this.trace.length + 1;
    }
    if (choice === Choice.Patience && answer === 0) this.wasImpatient = true;
    this.trace.add(Mark.Chose + choice, thread, answer, count);
    return answer;
  }

  spawned(thread: Pending): void {
    const { id, kind } = thread;
    const { order } = this.schedule;
    this.trace.add(Mark.Born, thread, thread.parent, 0);
    this.starts[id] = 0;
    this.births++;
    if (kind === ThreadKind.Device) this.devices[this.deviceCount++] = id;
    if (kind >= ThreadKind.Hardirq) this.requeue(thread);
    else if (order === "shuffled") this.priorities[id] = this.ordering.below(SPREAD);
    else this.priorities[id] = SPREAD / 2 + (order === "newest" ? this.births : -this.births);
    if (this.wishes.active !== 0 && this.wishes.wantsRunning(id)) this.promote(id);
  }

  yielded(thread: Pending): void {
    this.priorities[thread.id] = --this.lowest;
    this.now += IDLE_STEPS;
  }

  holdStarted(wish: Hold): void {
    this.trace.frontier = this.trace.length;
    if (wish.runner === NONE) return;
    this.promote(wish.runner);
    // A handler mostly finds nothing to do unless its device has acted.
    if (wish.raises) for (let i = 0; i < this.deviceCount; i++) this.promote(this.devices[i]);
    if (wish.displaces) this.displaced = wish.runner;
  }

  holdFulfilled(wish: Hold, held: number, runner: number): void {
    this.trace.frontier = this.trace.length;
    this.promote(wish.resumes ? runner : held);
    this.promote(wish.resumes ? held : runner);
    if (wish.resumes) this.alarm = 0;
  }

  private record(thread: Pending): void {
    this.now++;
    this.trace.add(thread.op, thread, thread.address, thread.size);
  }

  /** Whether a pick is due. Chance waits while a hold is in force, so as not to spoil its aim. */
  private wakeUp(): boolean {
    const ordered = this.alarm === 0 || this.now >= this.wishes.deadline;
    if (this.now >= this.nextSwitch) {
      this.planSwitch();
      this.preempting = !ordered && this.wishes.active === 0;
    }
    this.alarm = Math.min(this.nextSwitch, this.wishes.deadline);
    return ordered || this.preempting;
  }

  private planSwitch(): void {
    const odds = this.schedule.switchOdds;
    this.nextSwitch = odds === 0 ? NEVER : this.now + 1 + this.switching.below(2 * odds - 1);
    this.alarm = this.nextSwitch;
  }

  /** Another thread barges in. The one that it displaces comes back after it, or after everyone. */
  private preempt(candidates: readonly Pending[], count: number, previous: Pending): void {
    this.preempting = false;
    const index = this.switching.below(count);
    const intruder = candidates[candidates[index] === previous ? (index + 1) % count : index];
    if (this.switching.oneIn(2)) this.priorities[previous.id] = --this.lowest;
    else this.promote(previous.id);
    if (intruder.op !== Op.Start || !this.isSpent(intruder)) this.promote(intruder.id);
  }

  private only(thread: Pending): Pending {
    this.wishes.holds(thread, this.now);
    return thread;
  }

  private best(candidates: readonly Pending[], count: number): Pending {
    const { priorities, wishes } = this;
    for (;;) {
      const { fired, active } = wishes;
      let best = count > WINDOW ? this.takeFavourite(candidates, count) : undefined;
      let at = count > WINDOW && this.schedule.order === "shuffled" ? this.ordering.below(count) : count - 1;
      for (let seen = 0; seen < count && (seen < WINDOW || !best); seen++, at = (at === 0 ? count : at) - 1) {
        const thread = candidates[at];
        if (best && priorities[thread.id] <= priorities[best.id]) continue;
        if ((wishes.bySite[thread.blame + 1] & active) === 0 || !wishes.holds(thread, this.now)) best = thread;
      }
      if (!best) return this.longestHeld(candidates, count);
      // The best may be about to start a hold of its own, which promotes another: then look again.
      if (!wishes.holds(best, this.now) && wishes.fired === fired) return best;
    }
  }

  /** One search for each promotion, since the window would miss the thread that a wish wants. */
  private takeFavourite(candidates: readonly Pending[], count: number): Pending | undefined {
    const { favourite } = this;
    if (favourite === NONE) return undefined;
    if (!this.wishes.wantsRunning(favourite)) this.favourite = NONE;
    for (let i = count - 1; i >= 0; i--) {
      if (candidates[i].id === favourite) return this.wishes.holds(candidates[i], this.now) ? undefined : candidates[i];
    }
    return undefined;
  }

  private longestHeld(candidates: readonly Pending[], count: number): Pending {
    let longest = candidates[0];
    for (let i = 1; i < Math.min(count, WINDOW); i++) {
      if (this.wishes.heldSince(candidates[i]) < this.wishes.heldSince(longest)) longest = candidates[i];
    }
    return longest;
  }

  private promote(id: number): void {
    this.priorities[id] = ++this.highest;
    this.favourite = id;
  }

  private isSpent({ id, kind }: Pending): boolean {
    return (kind === ThreadKind.Hardirq || kind === ThreadKind.Device) && this.starts[id] >= this.schedule.interrupts;
  }

  /** An interrupt, a device or the clock takes a new place in the order for each start; often the last, when there is work for it. */
  private requeue(source: Pending): void {
    const place = this.ordering.below(2 * SPREAD);
    const waits = place >= SPREAD || this.schedule.order === "oldest" || this.isSpent(source);
    this.priorities[source.id] = waits ? --this.lowest : place;
  }

  private byChance(choice: Choice, count: number): number {
    const { answering, schedule } = this;
    if (choice === Choice.Value) return answering.below(count);
    if (choice === Choice.Patience) return Number(answering.oneIn(PATIENCE_ODDS));
    const odds = choice === Choice.Read || choice === Choice.Write ? schedule.reorderOdds : schedule.upsetOdds;
    if (odds === 0 || !answering.oneIn(odds)) return 0;
    return answering.oneIn(3) ? count - 1 : 1 + answering.below(count - 1);
  }
}
