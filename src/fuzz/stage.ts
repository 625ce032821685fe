import type { Call, Program } from "../model/program.js";
import { variableAt } from "../program/arguments.js";
import type { Draft } from "../program/draft.js";
import { SETUP } from "../program/lanes.js";
import { changeArgumentAt } from "../program/mutators/change-argument.js";
import type { Relative } from "./kinship.js";
import type { Milestone } from "./milestones.js";

/** What to run beside a milestone. `repeats` and `encores` follow it in its own task, on the same resources and on new ones, to reach a limit. */
export type Partner = Relative | Preparation | "itself" | "mirror" | "predecessor" | "repeats" | "encores";

/** A call of the milestone's lead, which comes `late`, or comes once more with another value. */
export interface Preparation {
  prepared: Call;
  late: boolean;
}

const MAX_PREPARATIONS = 4;

/** The last few calls of the lead that changed some state, and did not just make a resource. */
export function preparationsOf({ lead }: Milestone): Preparation[] {
  return lead
    .filter(({ result }) => result < 0)
    .slice(-MAX_PREPARATIONS)
    .flatMap((prepared) => [true, false].map((late) => ({ prepared, late })));
}

/** Opens a draft in which the milestone's lead is the set-up, and its call the first task, beside its partners. */
export function stage(draft: Draft, milestone: Milestone, partners: readonly Partner[]): Draft {
  const { call, lead, during } = milestone;
  const { random } = draft;
  const program: Program = { setup: lead, tasks: during.length > 0 ? [[call], during] : [[call]] };
  const { lanes } = draft.open(program);
  const [own, meanwhile] = lanes.slice(1);
  // Only what the set-up makes can be passed to another task.
  if (call.result >= 0 && !meanwhile && typeof partners[0] !== "string") lanes[SETUP].push(...own.splice(0));
  for (const partner of partners) {
    if (partner === "predecessor") lanes.splice(1, 0, lanes[SETUP].splice(-1));
    else if (partner === "itself") lanes.push(draft.copy([call]));
    else if (partner === "mirror") lanes.push(draft.copy([draft.mirror(call) ?? call]));
    else if (partner === "repeats") repeat(draft, own, [call], 4 + random.below(28));
    else if (partner === "encores") repeat(draft, own, [...makers(draft, milestone), call], 3 + random.below(6));
    else if ("prepared" in partner) addPreparation(draft, partner);
    else {
      // A call that the milestone waited for shares a task with the partner, so that both come before it wakes.
      const lane = meanwhile && !random.oneIn(4) ? lanes.indexOf(meanwhile) : lanes.push([]) - 1;
      addRelative(draft, milestone, partner, lane);
    }
  }
  return draft;
}

function addPreparation(draft: Draft, { prepared, late }: Preparation): void {
  const { lanes } = draft;
  const index = lanes[SETUP].indexOf(prepared);
  if (late && index >= 0) lanes.splice(1, 0, lanes[SETUP].splice(index, 1));
  else changeArgumentAt(draft, { lane: lanes.push([prepared]) - 1, index: 0 }, true);
}

function repeat(draft: Draft, task: Call[], calls: Call[], times: number): void {
  for (let left = times; left > 0 && draft.room >= calls.length; left--) task.push(...draft.copy(calls));
}

/** The calls that returned the milestone's own resources. */
function makers({ syscalls }: Draft, { call, lead }: Milestone): Call[] {
  const variables = syscalls[call.syscall].resources.map((slot) => variableAt(call, slot));
  return lead.filter(({ result }) => result >= 0 && variables.includes(result));
}

function addRelative(
  draft: Draft,
  { call, lead }: Milestone,
  { syscall, example, feeds }: Relative,
  lane: number,
): void {
  const { random, lanes, syscalls } = draft;
  const { produces, resources } = syscalls[call.syscall];
  const shares = syscall.resources.some(
    ({ type }) => type.name === produces || resources.some((slot) => slot.type.name === type.name),
  );
  if (
    example &&
    example.lead.length > 0 &&
    example.lead.length <= draft.room &&
    random.oneIn(shares ? 6 : syscall.resources.length > 0 ? 1 : 2)
  ) {
    // It brings the state that it needs along.
    const renamed = new Map<number, number>();
    lanes[SETUP].push(...draft.copy(example.lead, renamed, true));
    lanes[lane].push(...draft.copy([example.call], renamed, true));
    return;
  }
  // Replacing something takes a call that has put it there.
  if (feeds && random.oneIn(3))
    draft.insertBeside([...lead, call], syscall, { lane: SETUP, index: lanes[SETUP].length }, example?.call);
  const at = { lane, index: random.oneIn(4) ? 0 : lanes[lane].length };
  draft.insertBeside([...lead, call], syscall, at, random.oneIn(5) ? undefined : example?.call);
}
