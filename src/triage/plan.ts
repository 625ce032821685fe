import { ChoiceTags, DECISION_SIZE, interruptsOf, KIND_MASK, Switch } from "../schedule/decisions.js";
import { Choice, type Pending, type Scheduler, ThreadKind } from "../schedule/scheduler.js";

export const UNTIL_IT_WAITS = 0x7fffffff;

/** One thread runs until it has taken `until` steps in all. */
export interface Stretch {
  thread: number;
  until: number;
}

export interface PlannedChoice {
  tag: number;
  thread: number;
  step: number;
  value: number;
}

/** Recorded decisions in a form that still means something after parts are cut out. */
export interface Plan {
  interrupts: number;
  stretches: Stretch[];
  choices: PlannedChoice[];
}

export function planOf(decisions: readonly number[]): Plan {
  const plan: Plan = { interrupts: interruptsOf(decisions), stretches: [], choices: [] };
  let running = 0;
  for (let at = 0; at < decisions.length; at += DECISION_SIZE) {
    const [tag, thread, step, value] = decisions.slice(at, at + DECISION_SIZE);
    const kind = tag & KIND_MASK;
    if (kind === Switch.Preemption || kind === Switch.Handover) {
      plan.stretches.push({ thread, until: kind === Switch.Preemption ? step : UNTIL_IT_WAITS });
      running = value;
    } else if (kind !== Switch.Header) plan.choices.push({ tag, thread, step, value });
  }
  plan.stretches.push({ thread: running, until: UNTIL_IT_WAITS });
  return plan;
}

/** Follows a plan as far as it fits, and otherwise switches only when it must. */
export class PlanScheduler implements Scheduler {
  readonly scripted = false;
  readonly interrupts: number;
  readonly sequential: boolean;
  private readonly choices = new Map<string, number>();
  private readonly tags = new ChoiceTags();
  private at: number;

  constructor(private readonly plan: Plan) {
    this.interrupts = plan.interrupts;
    this.sequential = !plan.choices.some(({ tag }) => [Choice.Read, Choice.Write].includes(tag & KIND_MASK));
    this.at = plan.stretches[0]?.thread === 0 ? 0 : -1;
    for (const { tag, thread, step, value } of plan.choices) this.choices.set(`${tag} ${thread} ${step}`, value);
  }

  keeps(thread: Pending): boolean {
    const stretch = this.plan.stretches[this.at];
    return stretch?.thread !== thread.id || thread.steps < stretch.until;
  }

  pick(candidates: readonly Pending[], count: number, previous: Pending): Pending {
    const { stretches } = this.plan;
    const able = candidates.slice(0, count);
    while (++this.at < stretches.length) {
      const { thread, until } = stretches[this.at];
      const next = able.find((candidate) => candidate.id === thread && candidate.steps < until);
      if (next) return next;
    }
    if (able.includes(previous) && previous.kind <= ThreadKind.Spawned) return previous;
    // Going round in order of number starves nobody.
    const order = ({ id, kind }: Pending): number =>
      (kind > ThreadKind.Softirq ? 2 : id > previous.id ? 0 : 1) * 0x100000 + id;
    return able.reduce((best, candidate) => (order(candidate) < order(best) ? candidate : best));
  }

  choose(choice: Choice, count: number, thread: Pending): number {
    const tag = this.tags.next(choice, thread);
    return Math.min(this.choices.get(`${tag} ${thread.id} ${thread.steps}`) ?? 0, count - 1);
  }

  spawned(): void {}
  yielded(): void {}
}
