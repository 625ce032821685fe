import { SETUP, sizeOfProgram } from "../lanes.js";
import type { Mutator } from "./mutator.js";

/** Brings in a second parent's set-up and some of its tasks, to run beside ours or after them. */
export const crossover: Mutator = {
  name: "crossover",
  weight: 3,
  mutate(draft, donor) {
    const { random, lanes, syscalls } = draft;
    const other = donor();
    if (sizeOfProgram(other) > draft.room) return false;
    const shares = !random.oneIn(3);
    const renamed = new Map<number, number>();
    const end = { lane: SETUP, index: lanes[SETUP].length };
    for (const call of other.setup) {
      const kind = syscalls[call.syscall].produces;
      const ours = shares && kind !== undefined ? draft.visible(kind, end) : [];
      if (ours.length > 0) renamed.set(call.result, random.pick(ours));
      else lanes[SETUP].push(...draft.copy([call], renamed, true));
    }
    const certain = random.below(other.tasks.length);
    for (const [index, task] of other.tasks.entries()) {
      if (index !== certain && random.oneIn(2)) continue;
      const calls = draft.copy(task, renamed, true);
      if (lanes.length > 2 && random.oneIn(2)) random.pick(lanes).push(...calls);
      else lanes.push(calls);
    }
    return true;
  },
};
