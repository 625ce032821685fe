import { countDecisions, DECISION_SIZE, interruptsOf, Switch } from "../schedule/decisions.js";
import { Choice } from "../schedule/scheduler.js";
import { type Plan, PlanScheduler, planOf, UNTIL_IT_WAITS } from "./plan.js";
import type { Trials, Witness } from "./trials.js";

/** What a reader must follow, weightiest first. */
function costOf({ decisions }: Witness): number[] {
  return [
    countDecisions(decisions, Choice.Read, Choice.Write),
    countDecisions(decisions, Switch.Preemption),
    decisions.length / DECISION_SIZE - countDecisions(decisions, Switch.Header),
    interruptsOf(decisions),
  ];
}

export function isSimpler(candidate: Witness, best: Witness): boolean {
  const bestCost = costOf(best);
  const difference = costOf(candidate).map((cost, i) => cost - bestCost[i]);
  return (difference.find((each) => each !== 0) ?? 0) < 0;
}

/** The list without each run of items in turn: halves first, then ever smaller runs, from the end. */
function* cuts<T>(items: readonly T[]): Generator<T[]> {
  for (let size = items.length; size >= 1; size = size === 3 ? 2 : size >> 1) {
    const stride = size === 2 ? 1 : size;
    for (let end = items.length; end >= size; end -= stride) yield items.toSpliced(end - size, size);
  }
}

function* simplerPlans(plan: Plan): Generator<Plan> {
  for (let interrupts = 0; interrupts < plan.interrupts; interrupts++) yield { ...plan, interrupts };
  for (const choices of cuts(plan.choices)) yield { ...plan, choices };
  for (const stretches of cuts(plan.stretches)) yield { ...plan, stretches };
  for (const [at, { thread, until }] of plan.stretches.entries()) {
    if (until === UNTIL_IT_WAITS) continue;
    // Let the thread go straight on to where its next stretch would have taken it.
    const next = plan.stretches.findIndex((stretch, i) => i > at && stretch.thread === thread);
    if (next >= 0) yield { ...plan, stretches: plan.stretches.with(at, plan.stretches[next]).toSpliced(next, 1) };
    yield { ...plan, stretches: plan.stretches.with(at, { thread, until: UNTIL_IT_WAITS }) };
  }
}

/** Takes away switches, stale reads and other choices for as long as the bug stays. */
export function* shrinkSchedule(trials: Trials, start: Witness): Generator<void, Witness> {
  let best = start;
  for (let before: Witness | undefined; before !== best; ) {
    before = best;
    for (const plan of simplerPlans(planOf(best.decisions))) {
      if (trials.budget <= 0) return best;
      const witness = trials.run(best.program, new PlanScheduler(plan));
      yield;
      if (witness && isSimpler(witness, best)) {
        best = witness;
        break;
      }
    }
  }
  return best;
}
