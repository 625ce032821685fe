import type { StrategyName } from "../model/options.js";
import { Choice } from "./scheduler.js";

/** The scheduling half of an input: a seed and a temperament, and wishes that survive mutation. */
export interface Schedule {
  strategy: StrategyName;
  seed: number;
  /** About how many choices of thread the execution has. Only `pct` reads it, and nothing else below. */
  length: number;
  /** Who goes first when a thread stops. */
  order: "shuffled" | "newest" | "oldest";
  /** Odds are "one in so many", and 0 is never. These are of a preemption at each step. */
  switchOdds: number;
  /** Of a stale load or an early store, where the memory model offers one. */
  reorderOdds: number;
  /** Of an unusual CPU or waiter, a spurious wake-up or a failed allocation. */
  upsetOdds: number;
  /** How often each interrupt handler and device starts at a moment that no wish chose. */
  interrupts: number;
  wishes: readonly Wish[];
}

/** Wishes name sites and count visits, so they keep their meaning when the rest of the input changes. */
export type Wish = Hold | Answer;

/** Stops a thread in front of a site while others run. */
export interface Hold {
  kind: "hold";
  site: number;
  /** Visits to the site that pass first. */
  skip: number;
  /** Holds only a thread that was the last to pass this site. */
  after: number;
  /** Also holds every later visitor, for as long as the wish lasts. */
  all: boolean;
  /** The thread that runs meanwhile, if it can. */
  runner: number;
  /** The runner is an interrupt or a device, which gets one more start for this. */
  raises: boolean;
  /** The runner lands on an unusual CPU: a thread on a busy one, an interrupt on another. */
  displaces: boolean;
  /** The hold ends when this site has been passed `visits` times, or nobody else can run. */
  until: number;
  visits: number;
  /** The held thread then goes on at once, not when the runner stops. */
  resumes: boolean;
  /** It also ends after this many steps. */
  patience: number;
}

/** Gives an unusual answer to a choice that comes up at a site. */
export interface Answer {
  kind: "answer";
  choice: Choice;
  /** `NONE` for patience, which belongs to no site. */
  site: number;
  /** Such choices that pass first. */
  skip: number;
  /** Answers every later one too. */
  all: boolean;
  /** Lowered to the highest on offer. */
  answer: number;
}

/** For a `Hold`'s `after`, `runner` and `until`. */
export const NONE = -1;
export const MAX_WISHES = 32;

/** Each thread runs until it must wait, and nothing unusual happens. */
export const CALM: Schedule = {
  strategy: "guided",
  seed: 0,
  length: 1,
  order: "shuffled",
  switchOdds: 0,
  reorderOdds: 0,
  upsetOdds: 0,
  interrupts: 0,
  wishes: [],
};

/** By default, holds the first visitor of the site for as long as others can run. */
export function hold(site: number, patience: number): Hold {
  return {
    kind: "hold",
    site,
    skip: 0,
    after: NONE,
    all: false,
    runner: NONE,
    raises: false,
    displaces: false,
    until: NONE,
    visits: 1,
    resumes: false,
    patience,
  };
}

/** Spelled out, because spreading an object costs several times as much, and this runs for every execution. */
export function withWishes(schedule: Schedule, wishes: readonly Wish[]): Schedule {
  const { strategy, seed, length, order, switchOdds, reorderOdds, upsetOdds, interrupts } = schedule;
  return { strategy, seed, length, order, switchOdds, reorderOdds, upsetOdds, interrupts, wishes };
}

/** Whether it may ask for a stale load or an early store. */
export function reorders({ reorderOdds, wishes }: Schedule): boolean {
  if (reorderOdds !== 0) return true;
  for (const wish of wishes) if (wish.kind === "answer" && wish.choice <= Choice.Write) return true;
  return false;
}

/** With too many, the oldest goes. */
export function addWish(schedule: Schedule, wish: Wish): Schedule {
  const wishes = schedule.wishes.slice(1 - MAX_WISHES);
  wishes.push(wish);
  return withWishes(schedule, wishes);
}
