import type { Observer } from "../machine/observer.js";
import type { ThreadView } from "../machine/view.js";
import type { ShrinkStep } from "../program/shrink.js";
import { type Plan, UNTIL_IT_WAITS } from "./plan.js";

/** The site of the step that enters a function. */
const ENTRY = -1;

/** Where the threads of an execution went. */
export interface Paths {
  /** Which thread ran each task, and how many steps it had taken before each of its calls. */
  tasks: { thread: number; calls: number[] }[];
  /** By thread, the site of each of its steps, which count from 1. */
  sites: number[][];
}

/** A schedule, with the paths that give its step counts a meaning. */
export interface Route {
  plan: Plan;
  paths: Paths;
}

export class PathLog implements Observer {
  paths: Paths = { tasks: [], sites: [] };

  begin(): void {
    this.paths = { tasks: [], sites: [] };
  }

  called(thread: ThreadView): void {
    const { tasks } = this.paths;
    this.note(thread, ENTRY);
    if (thread.task < 0) return;
    tasks[thread.task] ??= { thread: thread.id, calls: [] };
    tasks[thread.task].calls[thread.nextCall - 1] = thread.steps - 1;
  }

  access(thread: ThreadView): void {
    this.note(thread, thread.blame);
  }

  deviceAccess(thread: ThreadView): void {
    this.note(thread, thread.blame);
  }

  stepped(thread: ThreadView): void {
    this.note(thread, thread.blame);
  }

  private note({ id, steps }: ThreadView, site: number): void {
    const { sites } = this.paths;
    sites[id] ??= [];
    sites[id][steps] = site;
  }
}

function moveSteps(plan: Plan, move: (thread: number, step: number) => number): Plan {
  return {
    ...plan,
    stretches: plan.stretches.map(({ thread, until }) => ({
      thread,
      until: until === UNTIL_IT_WAITS ? until : move(thread, until),
    })),
    choices: plan.choices.map((choice) => ({ ...choice, step: move(choice.thread, choice.step) })),
  };
}

/** Those after the thread move down. */
function withoutThread({ plan, paths }: Route, dropped: number): Route {
  const renumber = <T extends { thread: number }>(items: T[]): T[] =>
    items
      .filter(({ thread }) => thread !== dropped)
      .map((item) => (item.thread > dropped ? { ...item, thread: item.thread - 1 } : item));
  return {
    plan: { ...plan, stretches: renumber(plan.stretches), choices: renumber(plan.choices) },
    paths: { ...paths, sites: paths.sites.toSpliced(dropped, 1) },
  };
}

/** The thread does not take the steps after `from`, up to `to`. */
function withoutSteps({ plan, paths }: Route, thread: number, from: number, to: number): Route {
  const choices = plan.choices.filter((choice) => choice.thread !== thread || choice.step <= from || choice.step > to);
  return {
    plan: moveSteps({ ...plan, choices }, (other, step) =>
      other !== thread || step <= from ? step : Math.max(step - (to - from), from),
    ),
    paths: { ...paths, sites: paths.sites.with(thread, paths.sites[thread].toSpliced(from + 1, to - from)) },
  };
}

/** The route, less what a program that has been shrunk by `step` no longer does. */
export function adaptRoute(route: Route, step: ShrinkStep, losesTask: boolean): Route {
  const { tasks } = route.paths;
  const anchor = tasks.findIndex(Boolean);
  if (step.task < 0 || step.kind === "simplify" || anchor < 0) return route;
  const thread = tasks[anchor].thread - anchor + step.task;
  if (step.kind === "drop-task" || losesTask) return withoutThread(route, thread);
  const starts = tasks[step.task]?.calls ?? [];
  const from = starts[step.call];
  if (from === undefined) return route;
  return withoutSteps(route, thread, from, starts.slice(step.call + 1).find(Number.isInteger) ?? 1 << 30);
}

/** The step of `now` that is the same visit to the same site as a step of `before`, or else its last visit. */
function counterpart(before: readonly number[], step: number, now: readonly number[]): number | undefined {
  const site = before[step];
  let visits = before.slice(0, step + 1).filter((each) => each === site).length;
  let found: number | undefined;
  for (let at = 1; at < now.length && visits > 0; at++) {
    if (now[at] !== site) continue;
    found = at;
    visits--;
  }
  return found;
}

/** The route's plan for threads whose paths have changed, with each decision at the code where it was. */
export function realign({ plan, paths }: Route, now: Paths): Plan {
  return moveSteps(
    plan,
    (thread, step) => counterpart(paths.sites[thread] ?? [], step, now.sites[thread] ?? []) ?? step,
  );
}
