import { isDeepStrictEqual } from "node:util";
import { Fuzzer } from "../fuzz/index.js";
import type { Finding } from "../model/finding.js";
import type { ModelName } from "../model/options.js";
import type { Program } from "../model/program.js";
import type { Reproducer, SavedRun } from "../model/records.js";
import type { TargetModule } from "../module/module.js";
import { describeSyscalls, formatProgram, parseProgram, type Syscalls } from "../program/index.js";
import { type ShrinkStep, shrinkProgram } from "../program/shrink.js";
import { countDecisions, interruptsOf } from "../schedule/decisions.js";
import { ReplayScheduler } from "../schedule/replay.js";
import { Choice } from "../schedule/scheduler.js";
import { adaptRoute, realign } from "./paths.js";
import { PlanScheduler, planOf } from "./plan.js";
import { confirm, isSameBug, modelsStrongerThan } from "./replay.js";
import { isSimpler, shrinkSchedule } from "./shrink-schedule.js";
import { Trials, type Witness } from "./trials.js";
import { WanderingScheduler } from "./wander.js";

/** In steps, so that the result is the same on every machine. */
const BUDGET = 4_000_000;
const MODEL_BUDGET = 100_000;
const MODEL_SLICE = 5000;
/** Each puts at least one more switch where it was. */
const REALIGNMENTS = 4;
/** Fresh schedules for a smaller program that the old one does not fit. */
const TRIES = 12;
/** Fresh schedules for the final program, which may be simpler than any that cutting reaches. */
const FINAL_TRIES = 200;

/** Tries the old schedule on a smaller program, and moves its switches after the code that they were at. */
function* follow(
  trials: Trials,
  old: Witness,
  program: Program,
  step: ShrinkStep,
): Generator<void, Witness | undefined> {
  const route = adaptRoute(
    { plan: planOf(old.decisions), paths: old.paths },
    step,
    program.tasks.length < old.program.tasks.length,
  );
  let { plan } = route;
  for (let round = 0; round <= REALIGNMENTS; round++) {
    const witness = trials.run(program, new PlanScheduler(plan));
    yield;
    const moved = witness ? plan : realign(route, trials.lastPaths);
    if (witness || isDeepStrictEqual(moved, plan)) return witness;
    plan = moved;
  }
  return undefined;
}

function* wander(trials: Trials, like: Witness, program: Program, tries: number): Generator<void, Witness | undefined> {
  const sequential = countDecisions(like.decisions, Choice.Read, Choice.Write) === 0;
  for (let seed = 0; seed < tries && trials.budget > 0; seed++) {
    const witness = trials.run(program, new WanderingScheduler(seed, interruptsOf(like.decisions), sequential));
    yield;
    if (witness) return witness;
  }
  return undefined;
}

function* shrinkRun(trials: Trials, syscalls: Syscalls, start: Witness): Generator<void, Witness> {
  let best = yield* shrinkSchedule(trials, start);
  function* accepts(candidate: Program, step: ShrinkStep): Generator<void, boolean, void> {
    if (trials.budget <= 0) return false;
    const planned = yield* follow(trials, best, candidate, step);
    const witness = planned ?? (yield* wander(trials, best, candidate, step.kind === "simplify" ? 1 : TRIES));
    best = witness ?? best;
    return witness !== undefined;
  }
  yield* shrinkProgram(best.program, syscalls, accepts);
  // The schedule gets a last word even when the program has used up the budget.
  trials.budget = Math.max(trials.budget, BUDGET / 8);
  best = yield* shrinkSchedule(trials, best);
  for (let seed = 0, found = 0; seed < FINAL_TRIES && found < 3 && trials.budget > 0; seed++) {
    const fresh = trials.run(best.program, new WanderingScheduler(seed, interruptsOf(best.decisions), seed % 2 === 0));
    yield;
    if (!fresh) continue;
    found++;
    const shrunk = yield* shrinkSchedule(trials, fresh);
    if (isSimpler(shrunk, best)) best = shrunk;
  }
  return best;
}

/** The same bug from the same program under a model, if a short search finds it. */
function* seenUnder(
  module: TargetModule,
  { options, finding, runs }: Reproducer,
  model: ModelName,
): Generator<void, SavedRun | undefined> {
  const ignores = (other: Finding): boolean => !isSameBug(other, finding) || other.title !== finding.title;
  const run = { ...options, model };
  const fuzzer = new Fuzzer(module, { run, strategy: "guided", seed: 1, keepsPrograms: true, ignores });
  fuzzer.importProgram(runs[0].program, {});
  for (let steps = 0; ; steps += MODEL_SLICE) {
    const [sighting] = fuzzer.harvest().sightings;
    if (sighting || steps >= MODEL_BUDGET) {
      fuzzer.close();
      return sighting?.runs.at(-1);
    }
    fuzzer.run({ executions: Number.POSITIVE_INFINITY, steps: MODEL_SLICE });
    yield;
  }
}

/**
 * Shrinks a crash to the fewest tasks, calls, switches and stale reads that give the same bug under
 * the same title. It yields between executions, and its result depends on nothing but its arguments.
 */
export function* minimize(module: TargetModule, reproducer: Reproducer): Generator<void, Reproducer> {
  const { options, finding } = reproducer;
  const syscalls = describeSyscalls(module.info);
  const trials = new Trials(module, options, finding, BUDGET);
  const runs = reproducer.runs.map(
    (run): Witness => ({
      program: parseProgram(run.program, syscalls, {}),
      decisions: run.decisions,
      paths: { tasks: [], sites: [] },
    }),
  );
  const confirmed = (witnesses: Witness[]): Reproducer | undefined => {
    const saved = witnesses.map(({ program, decisions }) => ({ program: formatProgram(program, syscalls), decisions }));
    const result = confirm(module, options, saved, finding);
    return result?.finding.title === finding.title ? result : undefined;
  };
  for (let at = runs.length - 2; at >= 0; at--) {
    if (confirmed(runs.toSpliced(at, 1))) runs.splice(at, 1);
    yield;
  }
  for (let at = runs.length - 1; at >= 0; at--) {
    trials.before = runs.slice(0, at);
    trials.after = runs.slice(at + 1);
    trials.budget = BUDGET / runs.length;
    const start = trials.run(runs[at].program, new ReplayScheduler(runs[at].decisions));
    if (start) runs[at] = yield* shrinkRun(trials, syscalls, start);
  }
  let result = confirmed(runs) ?? reproducer;
  for (const model of result.runs.length === 1 ? modelsStrongerThan(result.finding.strongestModel ?? "sc") : []) {
    const run = yield* seenUnder(module, result, model);
    if (!run) continue;
    trials.budget = BUDGET;
    // Every model allows what `sc` does, so such a run makes the simpler reproducer.
    const program = parseProgram(run.program, syscalls, {});
    const start = model === "sc" && trials.run(program, new PlanScheduler(planOf(run.decisions)));
    if (start) result = confirmed([yield* shrinkRun(trials, syscalls, start)]) ?? result;
    result = { ...result, finding: { ...result.finding, strongestModel: model } };
    break;
  }
  trials.close();
  return { ...result, minimized: true };
}
