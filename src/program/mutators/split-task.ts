import { SETUP } from "../lanes.js";
import type { Mutator } from "./mutator.js";

/** Settles a task's first calls in the set-up, and sets the rest against each other on the state that they leave. */
export const splitTask: Mutator = {
  name: "split-task",
  weight: 2,
  mutate(draft) {
    const { random, lanes } = draft;
    const at = draft.anyCall();
    if (!at || lanes[at.lane].length < 2) return false;
    const rest = lanes[at.lane].splice(at.index);
    if (at.lane !== SETUP) lanes[SETUP].push(...lanes[at.lane].splice(0));
    lanes.push(rest.splice(random.below(rest.length)), rest);
    return true;
  },
};
