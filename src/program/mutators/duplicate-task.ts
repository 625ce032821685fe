import type { Mutator } from "./mutator.js";

/** Runs a task, or the rest of one, alongside itself: usually once more, and now and then as a crowd. */
export const duplicateTask: Mutator = {
  name: "duplicate-task",
  weight: 2,
  mutate(draft) {
    const { random, lanes } = draft;
    const at = draft.anyCall();
    if (!at) return false;
    const calls = lanes[at.lane].slice(random.oneIn(2) ? 0 : at.index, random.oneIn(2) ? at.index + 1 : undefined);
    const wanted = random.oneIn(8) ? 1 + random.below(2 << random.below(6)) : 1;
    const copies = Math.min(wanted, Math.floor(draft.room / calls.length));
    for (let i = 0; i < copies; i++) lanes.push(draft.copy(calls));
    return copies > 0;
  },
};
