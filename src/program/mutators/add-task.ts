import type { Mutator } from "./mutator.js";

/** Adds a task of a call or two. */
export const addTask: Mutator = {
  name: "add-task",
  weight: 3,
  mutate(draft) {
    if (draft.room <= 0) return false;
    const at = { lane: draft.lanes.push([]) - 1, index: 0 };
    do draft.insert(draft.anySyscall(), at);
    while (draft.random.oneIn(3));
    return true;
  },
};
