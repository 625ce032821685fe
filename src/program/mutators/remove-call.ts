import { SETUP } from "../lanes.js";
import type { Mutator } from "./mutator.js";

/** Drops a call, or now and then its whole task. */
export const removeCall: Mutator = {
  name: "remove-call",
  weight: 2,
  mutate(draft) {
    const at = draft.anyCall();
    if (!at || draft.size === 1) return false;
    if (at.lane !== SETUP && draft.lanes.length > 2 && draft.random.oneIn(4)) draft.lanes.splice(at.lane, 1);
    else draft.lanes[at.lane].splice(at.index, 1);
    return true;
  },
};
