import type { Mutator } from "./mutator.js";

/** Repeats a call or a short run of them, to fill a table or wrap a counter. */
export const repeatCall: Mutator = {
  name: "repeat-call",
  weight: 2,
  mutate(draft) {
    const { random } = draft;
    const at = draft.anyCall();
    if (!at) return false;
    const calls = draft.lanes[at.lane];
    const run = calls.slice(at.index, at.index + random.pick([1, 1, 2, 3]));
    const times = Math.min(1 + random.below(1 << random.below(7)), Math.floor(draft.room / run.length));
    for (let i = 0; i < times; i++) calls.splice(at.index + run.length, 0, ...draft.copy(run));
    return times > 0;
  },
};
