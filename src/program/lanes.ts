import type { Call, Program } from "../model/program.js";

/** A program being edited: the set-up is lane 0, and task n is lane n + 1. */
export type Lanes = Call[][];
export const SETUP = 0;

export interface Position {
  lane: number;
  index: number;
}

export function lanesOf(program: Program): Lanes {
  const lanes = [program.setup.slice()];
  for (const task of program.tasks) lanes.push(task.slice());
  return lanes;
}

export function countCalls(lanes: readonly (readonly Call[])[]): number {
  let count = 0;
  for (const calls of lanes) count += calls.length;
  return count;
}

export function sizeOfProgram(program: Program): number {
  return program.setup.length + countCalls(program.tasks);
}

/** Where the n-th call is, counting lane by lane. */
export function positionOf(lanes: Lanes, ordinal: number): Position {
  let lane = 0;
  let index = ordinal;
  while (index >= lanes[lane].length) index -= lanes[lane++].length;
  return { lane, index };
}

/** A variable above all those that the lanes define. */
export function freshVariable(lanes: Lanes): number {
  let highest = -1;
  for (const calls of lanes) for (const call of calls) if (call.result > highest) highest = call.result;
  return highest + 1;
}
