import type { Mutator } from "./mutator.js";

/** Adds a call or a few in a row, with whatever makes their resources. */
export const insertCall: Mutator = {
  name: "insert-call",
  weight: 8,
  mutate(draft) {
    if (draft.room <= 0) return false;
    const at = draft.anyGap();
    do draft.insert(draft.anySyscall(), at);
    while (draft.random.oneIn(3));
    return true;
  },
};
