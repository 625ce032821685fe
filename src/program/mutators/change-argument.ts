import { argumentAt, withArgument } from "../arguments.js";
import type { Draft } from "../draft.js";
import { integer, integerValue, isInteger } from "../integers.js";
import type { Position } from "../lanes.js";
import type { Mutator } from "./mutator.js";

/** Changes a number, a buffer or which resource is passed. */
export const changeArgument: Mutator = {
  name: "change-argument",
  weight: 5,
  mutate(draft) {
    for (let tries = 0; tries < 4; tries++) {
      const at = draft.anyCall();
      if (!at) return false;
      if (changeArgumentAt(draft, at)) return true;
    }
    return false;
  },
};

/** False if the call has no argument to change. */
export function changeArgumentAt(draft: Draft, at: Position, keepsResources = false): boolean {
  const call = draft.lanes[at.lane][at.index];
  const syscall = draft.syscalls[call.syscall];
  const slots = keepsResources ? syscall.slots.filter(({ type }) => type.kind !== "resource") : syscall.slots;
  if (slots.length === 0) return false;
  const { path, type } = draft.random.pick(slots);
  let value = argumentAt(call, path);
  if (type.kind === "buf" && value.kind === "buffer") value = draft.values.changeBuffer(type, value);
  else if (isInteger(type) && value.kind === "integer") {
    value = integer(draft.values.changeInteger(type, integerValue(value, type)));
  } else value = draft.generate(type, at);
  draft.lanes[at.lane][at.index] = withArgument(call, syscall, path, value);
  return true;
}
