import type { Argument, Program } from "../model/program.js";
import { argumentAt, fitBuffer, fitValue, withArgument } from "./arguments.js";
import { integer, integerValue, nearest } from "./integers.js";
import { type Lanes, lanesOf, SETUP, sizeOfProgram } from "./lanes.js";
import { link } from "./repair.js";
import type { Slot, Syscalls } from "./types.js";

/** What was done to a program, in its own numbering. Task -1 is the set-up. */
export type ShrinkStep =
  { kind: "drop-task"; task: number } | { kind: "drop-call" | "to-setup" | "simplify"; task: number; call: number };

export interface Shrinking {
  program: Program;
  step: ShrinkStep;
}

const ALL_KINDS: readonly ShrinkStep["kind"][] = ["drop-task", "drop-call", "to-setup", "simplify"];

/**
 * Shrinks a program for as long as `accepts` agrees. The predicate is a generator, so that its
 * caller can pause between executions; whatever it yields is passed on.
 */
export function* shrinkProgram<Pause>(
  original: Program,
  syscalls: Syscalls,
  accepts: (candidate: Program, step: ShrinkStep) => Generator<Pause, boolean, void>,
  { kinds = ALL_KINDS, rounds = Number.POSITIVE_INFINITY } = {},
): Generator<Pause, Program, void> {
  let program = original;
  for (let round = 0, before: Program | undefined; before !== program && round < rounds; round++) {
    before = program;
    for (const kind of kinds) {
      // What was refused comes first in the next program too, so it is not asked again this round.
      for (let refused = 0; ; ) {
        const candidate = editsOf(kind, program, syscalls)[refused]?.();
        if (!candidate) break;
        if (isSimpler(candidate, program) && (yield* accepts(candidate.program, candidate.step))) {
          program = candidate.program;
        } else refused++;
      }
    }
  }
  return program;
}

/** Every program that is one step simpler, the boldest steps first. All obey the descriptions. */
export function* shrinkCandidates(program: Program, syscalls: Syscalls): Generator<Shrinking> {
  for (const kind of ALL_KINDS) {
    for (const edit of editsOf(kind, program, syscalls)) {
      const candidate = edit();
      if (isSimpler(candidate, program)) yield candidate;
    }
  }
}

/** A contract may send a call straight back from the set-up, or take others away with it. */
function isSimpler({ program, step }: Shrinking, original: Program): boolean {
  if (step.kind !== "to-setup") return true;
  return program.setup.length > original.setup.length && sizeOfProgram(program) === sizeOfProgram(original);
}

/** Later calls come first, because earlier ones make the resources that they need. */
function editsOf(kind: ShrinkStep["kind"], program: Program, syscalls: Syscalls): (() => Shrinking)[] {
  const edits: (() => Shrinking)[] = [];
  const offer = (step: ShrinkStep, change: (lanes: Lanes) => unknown): void => {
    edits.push(() => {
      const lanes = lanesOf(program);
      change(lanes);
      return { program: link(lanes, syscalls), step };
    });
  };
  for (let task = program.tasks.length - 1; task >= -1; task--) {
    const lane = task + 1;
    const calls = program.tasks[task] ?? program.setup;
    if (kind === "drop-task" && lane !== SETUP) offer({ kind, task }, (lanes) => lanes.splice(lane, 1));
    if (kind === "to-setup" && lane !== SETUP) {
      offer({ kind, task, call: 0 }, (lanes) => lanes[SETUP].push(...lanes[lane].splice(0, 1)));
    }
    for (let call = calls.length - 1; call >= 0; call--) {
      if (kind === "drop-call") offer({ kind, task, call }, (lanes) => lanes[lane].splice(call, 1));
      if (kind !== "simplify") continue;
      const syscall = syscalls[calls[call].syscall];
      for (const { path, type } of syscall.slots) {
        for (const value of simplerValues(type, argumentAt(calls[call], path))) {
          offer({ kind, task, call }, (lanes) =>
            lanes[lane].splice(call, 1, withArgument(calls[call], syscall, path, value)),
          );
        }
      }
    }
  }
  return edits;
}

function simplerValues(type: Slot["type"], value: Argument): Argument[] {
  if (type.kind === "buf" && value.kind === "buffer") {
    const { bytes, changed } = value;
    const lengths = new Set(
      [type.min, bytes.length >> 1, bytes.length - 1].filter((n) => n >= type.min && n < bytes.length),
    );
    const simpler = [...lengths].map((length) => fitBuffer(type, bytes.slice(0, length), changed));
    if (changed) simpler.unshift(fitBuffer(type, bytes));
    const end = bytes.findLastIndex((byte) => byte !== 0) + 1;
    for (const from of new Set([0, end >> 1]))
      if (from < end) simpler.push(fitBuffer(type, bytes.slice().fill(0, from), changed));
    return simpler;
  }
  if (type.kind === "buf" || type.kind === "resource" || value.kind !== "integer") return [];
  const current = integerValue(value, type);
  const simplest = integerValue(fitValue(type) as typeof value, type);
  const steps =
    type.kind === "flags" ? type.values.map((flag) => current & ~flag) : [simplest + 1n, (current + simplest) / 2n];
  const size = (number: bigint): bigint => (number < 0n ? -number : number);
  const smaller = [simplest, ...steps].map((number) => nearest(type, number)).filter((n) => size(n) < size(current));
  return [...new Set(smaller)].map(integer);
}
