import type { Symbols } from "../module/symbols.js";
import { addWish, NONE, type Wish } from "../schedule/schedule.js";
import { Choice, Op, ThreadKind } from "../schedule/scheduler.js";
import { Mark, type Trace } from "../schedule/trace.js";
import { Conflicts, MAX_REPEATS } from "./conflicts.js";
import type { Entry } from "./corpus.js";
import { Tier } from "./features.js";
import { mix, Tally } from "./hash.js";
import type { Input } from "./input.js";
import { answerOf, isPlain, onlyCounts, pairOf } from "./interleavings.js";
import type { Lab } from "./lab.js";
import { NO_EVENT, Story } from "./story.js";
import type { Attempt } from "./tactics/tactic.js";
import { answerAt, holdAt, isSource, patienceFor, raiseAny, waitFor } from "./wishing.js";

export type Parent = Pick<Entry, "id" | "input" | "tier" | "steps">;

export interface Wanted {
  count: number;
  /** The worst rank of interest. */
  below: number;
  /** Aims from this event on are preferred. */
  frontier: number;
  /** How much chance has to do with the choice. */
  spread: number;
  /** As if nothing had been tried or reached yet. */
  anew?: boolean;
  /** Only stale loads, early stores and the like. */
  answersOnly?: boolean;
}

/** One way in which an execution could have gone otherwise. */
export interface Aim {
  name: string;
  parent: Parent;
  wish: Wish;
  /** The same for every aim that would try the same thing, from whichever parent. */
  key: number;
  /** The same only if the threads also took the same paths, after the same last wish. */
  setting: number;
  /** The pair feature that it should reach. */
  pair: number;
  /** How unpromising it is, before counting what has been tried and reached. */
  doubt: number;
}

enum Style {
  Resumes = 1,
  Displaces = 2,
  /** No particular event is waited for. */
  Blind = 4,
}

interface Candidate {
  /** The event to hold back or to answer, and the one to wait for. */
  from: number;
  to: number;
  style: number;
  key: number;
  setting: number;
  pair: number;
  doubt: number;
  rank: number;
}

/** What counts against an aim. */
const DOUBT = {
  tried: 1,
  triedInThisSetting: 2,
  triedFromThisParent: 8,
  reached: 1,
  repeat: 1,
  beforeFrontier: 1.5,
  resumes: 1.25,
  displaces: 3,
  holdsInterrupt: 1,
  outsideLocks: 1.5,
  despiteLock: 4,
  nestedLock: 1,
  lockAlone: 4,
  blind: 3,
  mayRace: -1,
  bothCount: 3,
};
const CHOICE_DOUBT: Partial<Record<Choice, number>> = {
  [Choice.Read]: 0.5,
  [Choice.Write]: 1.5,
  [Choice.SpuriousWakeup]: 1,
  [Choice.Waiter]: 1.5,
  [Choice.FailAllocation]: 0.5,
  [Choice.Value]: 2,
};
const DOUBLINGS = Float32Array.from({ length: 256 }, (_, tries) => Math.log2(1 + tries));
/** V8 would allocate a larger key. */
const SMALL_INTEGER = 0x3fffffff;
const BLIND_AIMS = 3;

/** Reads the trace of an execution for the wishes most worth adding to its schedule. */
export class Aims {
  private readonly trace: Trace;
  private readonly story: Story;
  private readonly symbols: Symbols;
  private readonly conflicts: Conflicts;
  private readonly tries = new Tally(20);
  /** Of those that would give the same execution, only the best. */
  private readonly candidates = new Map<number, Candidate>();
  /** What the last `find` cost, in about as much time as a step takes. */
  work = 0;
  private parent!: Parent;
  private passingParents = 0;
  private anew = false;
  private lastWish = NONE;
  private frontier = 0;

  constructor(private readonly lab: Lab) {
    this.trace = lab.trace;
    this.story = new Story(lab.trace);
    this.symbols = lab.runner.executor.machine.symbols;
    this.conflicts = new Conflicts(lab.trace, this.story, this.symbols, (earlier, later) =>
      this.reverse(earlier, later),
    );
  }

  /** Stands for an input that is not in the corpus. */
  passingParent(input: Input, steps: number): Parent {
    return { id: --this.passingParents, input, tier: Tier.None, steps };
  }

  /** The best aims from the execution that has just run, which was `parent`'s, best first. */
  find(parent: Parent, wanted: Wanted): Aim[] {
    const { trace, candidates } = this;
    const { random } = this.lab;
    this.work = trace.length;
    if (trace.length === 0) return [];
    this.parent = parent;
    this.frontier = wanted.frontier;
    candidates.clear();
    this.story.read(wanted.frontier);
    this.lastWish = parent.input.schedule.wishes.at(-1)?.site ?? NONE;
    this.anew = wanted.anew === true;
    for (let event = 0; event < trace.length; event++) if (trace.what(event) > Mark.Chose) this.answer(event);
    if (!wanted.answersOnly) {
      this.conflicts.search(wanted.frontier);
      for (let i = 0; i < BLIND_AIMS; i++) this.stall(random.below(trace.length));
    }
    const best = [...candidates.values()].filter(({ rank }) => rank < wanted.below);
    for (const candidate of best) candidate.rank += random.fraction() * wanted.spread;
    return best
      .sort((a, b) => a.rank - b.rank)
      .slice(0, wanted.count)
      .map((candidate) => this.toAim(candidate));
  }

  /** An aim's doubt, with what has been tried and reached by now. */
  rank(parent: Parent, key: number, setting: number, pair: number, doubt: number): number {
    const here = this.tries.get(mix(setting, parent.id)) * DOUBT.triedFromThisParent;
    const anywhere =
      DOUBLINGS[this.tries.get(key)] * DOUBT.tried + DOUBLINGS[this.tries.get(setting)] * DOUBT.triedInThisSetting;
    return doubt + here + anywhere + (this.lab.features.hasPair(pair) ? DOUBT.reached : 0);
  }

  take({ name, parent, wish, key, setting }: Aim): Attempt {
    this.tries.add(key);
    this.tries.add(setting);
    this.tries.add(mix(setting, parent.id));
    const { program, schedule } = parent.input;
    return { input: { program, schedule: addWish(schedule, wish) }, origin: name, climbs: true };
  }

  private reverse(earlier: number, later: number): void {
    // An interrupt is not held for a thread: it is raised again where the thread is.
    if (isSource(this.trace, earlier) && !isSource(this.trace, later)) this.overtake(later, earlier);
    else this.overtake(earlier, later);
    if (this.trace.kind(earlier) === ThreadKind.Device || this.trace.kind(earlier) === ThreadKind.Hardirq) {
      if (!isSource(this.trace, later)) this.overtake(earlier, later, DOUBT.holdsInterrupt);
    }
  }

  /** Aims that stop the thread of `held` so that `wanted` comes first. */
  private overtake(held: number, wanted: number, extra = 0): void {
    const { trace, story } = this;
    const [op, otherOp] = [trace.what(held), trace.what(wanted)];
    const pair = pairOf(trace.act(wanted), trace.act(held));
    const { bits } = this.symbols;
    const commute = onlyCounts(trace, held, bits) && onlyCounts(trace, wanted, bits);
    const doubt =
      extra + (commute ? DOUBT.bothCount : 0) + (story.repeats[held] + story.repeats[wanted] / 2) * DOUBT.repeat;
    if (op === Op.Lock || op === Op.Unlock) {
      if (otherOp !== Op.Lock) return;
      // Locks matter in themselves only for deadlocks and trylocks; the data under them says the rest.
      const nested = op === Op.Lock && story.holders[held] !== NO_EVENT;
      const urgent = nested || (op === Op.Unlock && trace.kind(wanted) >= ThreadKind.Softirq);
      this.offer(held, wanted, 0, pair, doubt + (urgent ? DOUBT.nestedLock : DOUBT.lockAlone));
      return;
    }
    if (this.symbols.isPerCpu(trace.address(held)) && !isSource(trace, wanted)) {
      // Two threads share a copy only on one CPU.
      this.offer(held, wanted, Style.Displaces, pair, doubt + (isPlain(trace, held, bits) ? DOUBT.mayRace : 0));
      if (trace.address(held) !== trace.address(wanted)) return;
    }
    const lock = story.commonHold(held, wanted);
    const from = lock === NO_EVENT ? held : lock;
    const to = lock === NO_EVENT ? wanted : story.releases[story.holdOn(wanted, trace.address(lock))];
    const mayRace = lock === NO_EVENT && (op === Op.Wait || isPlain(trace, held, bits) || isPlain(trace, wanted, bits));
    this.offer(from, to, 0, pair, doubt + (mayRace ? DOUBT.mayRace : 0));
    if (to < story.lives[to].last) this.offer(from, to, Style.Resumes, pair, doubt + DOUBT.resumes);
    if (story.holders[from] !== NO_EVENT) this.offer(story.outsideLocks(from), to, 0, pair, doubt + DOUBT.outsideLocks);
    // Readers of a shared lock do not keep each other out.
    if (lock !== NO_EVENT) this.offer(held, wanted, 0, pair, doubt + DOUBT.despiteLock);
    else if (!this.lab.runner.executor.machine.isProgram) {
      this.offer(from, to, Style.Displaces, pair, doubt + DOUBT.displaces);
    }
  }

  private offer(from: number, to: number, style: number, pair: number, doubt: number): void {
    const { trace, story } = this;
    const point = mix(mix(trace.site(from), story.repeats[from]), style);
    // A runner that goes on to its end does the same whichever of its events was waited for.
    const reach = style & Style.Resumes ? mix(trace.site(to), story.repeats[to]) : story.lives[to].role;
    const same = mix(point, reach);
    const key = mix(point, pair);
    this.consider(same + Number(from >= this.frontier), from, to, style, key, pair, doubt);
  }

  private answer(event: number): void {
    const { trace, story } = this;
    const choice: Choice = trace.what(event) - Mark.Chose;
    const doubt = CHOICE_DOUBT[choice];
    const repeats = story.repeats[event];
    if (doubt === undefined || repeats >= MAX_REPEATS || (trace.address(event) !== 0 && choice !== Choice.Value))
      return;
    const pair = answerOf(choice, trace.site(event));
    const key = mix(pair, repeats);
    this.consider(key, event, NO_EVENT, 0, key, pair, doubt + repeats * DOUBT.repeat);
  }

  /** Not every bug shows as a conflict beforehand. */
  private stall(event: number): void {
    if (this.trace.what(event) >= Mark.Born || this.trace.site(event) === NONE) return;
    const key = mix(this.trace.site(event), Style.Blind);
    this.consider(key, event, NO_EVENT, Style.Blind, key, key, DOUBT.blind + DOUBT.reached);
  }

  private consider(
    same: number,
    from: number,
    to: number,
    style: number,
    key: number,
    pair: number,
    base: number,
  ): void {
    this.work++;
    const doubt = base + (from < this.frontier ? DOUBT.beforeFrontier : 0);
    const slot = same & SMALL_INTEGER;
    const rival = this.candidates.get(slot);
    if (rival && rival.rank < doubt) return;
    const setting = mix(same + this.story.lives[from].role, this.lastWish);
    const rank = this.anew ? doubt : this.rank(this.parent, key, setting, pair, doubt);
    // Of many threads alike, only holding the first keeps them all out of the way.
    if (!rival || rank < rival.rank || (rank === rival.rank && from < rival.from))
      this.candidates.set(slot, { from, to, style, key, setting, pair, doubt, rank });
  }

  private toAim({ from, to, style, key, setting, pair, doubt }: Candidate): Aim {
    const { trace, parent, tries } = this;
    const { random, hasSources } = this.lab;
    const aim = (name: string, wish: Wish): Aim => ({ name, parent, wish, key, setting, pair, doubt });
    if (trace.what(from) > Mark.Chose) {
      const wish = answerAt(trace, from, random);
      wish.all = tries.get(key) > 0 && random.oneIn(3);
      return aim(wish.choice <= Choice.Write ? "reorder" : "answer", wish);
    }
    const wish = holdAt(trace, from, patienceFor(parent.steps));
    wish.all = tries.get(setting) === 0 || random.oneIn(2);
    wish.resumes = (style & Style.Resumes) !== 0;
    wish.displaces = (style & Style.Displaces) !== 0;
    if (to !== NO_EVENT) waitFor(wish, trace, this.story, from, to);
    else if (hasSources && random.oneIn(2)) raiseAny(wish, trace, random);
    return aim(wish.raises ? "interrupt" : to === NO_EVENT ? "stall" : "reverse", wish);
  }
}
