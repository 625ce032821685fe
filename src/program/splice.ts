import type { Call, Program } from "../model/program.js";
import { variableAt } from "./arguments.js";
import type { Draft } from "./draft.js";
import { lanesOf, SETUP } from "./lanes.js";

/** A syscall as some program calls it, with the state that the program builds for it. */
export interface Excerpt {
  program: Program;
  /** -1 if the point of interest was in no syscall: then the whole program is wanted. */
  syscall: number;
}

/**
 * One program in which the excerpts' calls run side by side, each in a task of its own, mostly on
 * the same resources. Which state each call needs is unknown, so every splice guesses anew.
 */
export function splicePrograms(draft: Draft, excerpts: readonly Excerpt[]): Program {
  const { random, syscalls } = draft.open();
  const shared = new Map<string | undefined, number>();
  for (const { program, syscall } of excerpts) {
    const { before, tasks } = cut(draft, program, syscall);
    // Sharing everything can be too much: closing a file that another call has open releases nothing.
    const sharesAll = random.oneIn(2);
    const renamed = new Map<number, number>();
    for (const call of before) {
      const variable = sharesAll || random.oneIn(2) ? shared.get(syscalls[call.syscall].produces) : undefined;
      if (variable === undefined) draft.lanes[SETUP].push(...draft.copy([call], renamed, true));
      else renamed.set(call.result, variable);
    }
    for (const task of tasks) draft.lanes.push(draft.copy(task, renamed, true));
    // Later excerpts prefer the resources that this one's call takes to the others that it made.
    const made = draft.lanes[SETUP].map((call) => [syscalls[call.syscall].produces, call.result] as const);
    const last = draft.lanes.at(-1)?.at(-1);
    const taken = last
      ? syscalls[last.syscall].resources.map((slot) => [slot.type.name, variableAt(last, slot)] as const)
      : [];
    for (const [kind, variable] of [...made, ...taken]) if (variable >= 0) shared.set(kind, variable);
  }
  return draft.close();
}

function cut({ random }: Draft, program: Program, syscall: number): { before: Call[]; tasks: Call[][] } {
  const lanes = lanesOf(program);
  const places = lanes.flatMap((calls, lane) =>
    calls.flatMap((call, index) => (call.syscall === syscall ? [{ lane, index }] : [])),
  );
  if (places.length === 0) return { before: lanes[SETUP], tasks: lanes.slice(1) };
  const { lane, index } = random.pick(places);
  const [lead, call] = [lanes[lane].slice(0, index), lanes[lane][index]];
  if (lane === SETUP) return { before: lead, tasks: [[call]] };
  const others = lanes.filter((_, other) => other !== SETUP && other !== lane && random.oneIn(2));
  const before = [...lanes[SETUP], ...others.flat()].filter(({ blocks }) => !blocks);
  // Resources must be made in the set-up if another excerpt is to share them.
  const settled = random.oneIn(2) ? lead.length : lead.findLastIndex(({ result }) => result >= 0) + 1;
  return { before: [...before, ...lead.slice(0, settled)], tasks: [[...lead.slice(settled), call]] };
}
