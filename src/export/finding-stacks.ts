import { HARDIRQ, type LockEdgeRecord, SOFTIRQ } from "../model/detector-detail.js";
import type { AccessRecord, Finding, Frame, ObjectRecord, ThreadRecord } from "../model/finding.js";

/** One of the places that a report speaks of. */
export interface LabelledStack {
  label: string;
  frames: Frame[];
  /** The innermost frame of the target's own. */
  place: Frame;
}

type Candidate = [label: string, frames: Frame[] | undefined];

function accessStack({ name, access, marked, stack }: AccessRecord, object: ObjectRecord): Candidate {
  const verb = { read: "reads", write: "writes", "read-write": "updates", assert: "claims", free: "frees" }[access];
  const how = marked && access !== "assert" && access !== "free" ? " (marked)" : "";
  return [`${name} ${verb} ${object.name || "the memory"}${how}`, stack];
}

function history(verb: string, thread: ThreadRecord | undefined): Candidate {
  return [`${verb} by ${thread?.name}`, thread?.stack];
}

function edgeStack({ from, to, thread }: LockEdgeRecord, takes: string): Candidate {
  const interrupt = (name: string): string | false => (name === HARDIRQ || name === SOFTIRQ) && name.slice(1, -1);
  if (interrupt(from)) return [`${thread.name} ${takes} ${to} in a ${interrupt(from)}`, thread.stack];
  if (interrupt(to)) return [`${thread.name} holds ${from} with ${interrupt(to)}s on`, thread.stack];
  return [`${thread.name} holds ${from} and ${takes} ${to}`, thread.stack];
}

function candidates({ detail, evidence }: Finding): Candidate[] {
  switch (detail.type) {
    case "race":
      return detail.accesses.map((access) => accessStack(access, detail.object));
    case "heap": {
      const { access, object } = detail;
      return [accessStack(access, object), history("Freed", object.freed), history("Allocated", object.allocated)];
    }
    case "lock-cycle":
      return detail.edges.map((edge) => edgeStack(edge, evidence === "predicted" ? "takes" : "waits for"));
    case "lock-misuse":
      return [
        [`${detail.thread.name} breaks the rule`, detail.thread.stack],
        ["The lock was taken here", detail.heldAt],
      ];
    case "assertion":
    case "trap":
      return [[`${detail.thread.name} fails: ${detail.message.trim()}`, detail.thread.stack]];
    case "deadlock":
      return detail.waits.map(({ thread, waitsFor }) => [`${thread.name} waits for ${waitsFor}`, thread.stack]);
    case "hang":
      return [
        [`${detail.thread.name} hangs${detail.subject && ` on ${detail.subject}`}`, detail.thread.stack],
        ...detail.others.map((other): Candidate => [`Meanwhile, ${other.name}`, other.stack]),
      ];
  }
}

/** A finding's stacks, the most telling first. Of the helpers at the top of each, only the outermost is kept. */
export function findingStacks(finding: Finding): LabelledStack[] {
  return candidates(finding).flatMap(([label, stack]) => (stack?.length ? [{ label, ...trimmed(stack) }] : []));
}

export function trimmed(stack: readonly Frame[]): { frames: Frame[]; place: Frame } {
  const own = Math.max(
    stack.findIndex((frame) => !frame.helper),
    0,
  );
  return { frames: stack.slice(Math.max(own - 1, 0)), place: stack[own] };
}
