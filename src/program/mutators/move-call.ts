import type { Mutator } from "./mutator.js";

/** Moves a call elsewhere: within its lane, to another, or into a task of its own. */
export const moveCall: Mutator = {
  name: "move-call",
  weight: 3,
  mutate(draft) {
    const from = draft.anyCall();
    if (!from) return false;
    const moved = draft.lanes[from.lane].splice(from.index, 1);
    if (draft.random.oneIn(4)) draft.lanes.push(moved);
    else {
      const to = draft.anyGap();
      draft.lanes[to.lane].splice(to.index, 0, ...moved);
    }
    return true;
  },
};
