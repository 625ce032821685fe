import type { Program } from "../model/program.js";
import type { Draft } from "./draft.js";

/** A new program of two to four short tasks, with a set-up that makes most of their resources. */
export function generateProgram(draft: Draft): Program {
  const { random } = draft.open();
  if (draft.syscalls.length === 0) return draft.close();
  const tasks = random.pick([2, 2, 2, 3, 3, 4]);
  const longest = 1 + random.below(4);
  for (let lane = 1; lane <= tasks; lane++) {
    draft.lanes.push([]);
    const at = { lane, index: 0 };
    for (let left = 1 + random.below(longest); left > 0; left--) draft.insert(draft.anySyscall(), at);
  }
  return draft.close();
}
