import type { AccessRecord, Finding, Frame, ThreadRecord } from "../../src/model/finding.js";
import type { LockFact } from "../../src/model/records.js";

export function frame(name: string, file = "pipe.c", line = 10): Frame {
  return { function: name, file, line, column: 3, helper: file.startsWith("<snarl>/") };
}

export function thread(number: number, ...stack: Frame[]): ThreadRecord {
  return { thread: number, name: `task ${number}`, context: "task", cpu: number, step: 5, stack, locks: [] };
}

export function assertion(message: string, place: Frame): Finding {
  const detail = { type: "assertion", message, thread: thread(0, place) } as const;
  return {
    kind: "assertion",
    title: `assertion failed: ${message}`,
    evidence: "witnessed",
    signature: message,
    causes: [],
    place,
    detail,
  };
}

export function race(write: Frame[], read: Frame[]): Finding {
  const access = (number: number, kind: "read" | "write", stack: Frame[]): AccessRecord => ({
    ...thread(number, ...stack),
    access: kind,
    marked: false,
    address: 0x100000,
    size: 4,
  });
  return {
    kind: "data-race",
    title: "KCSAN: data-race in pipe_read / pipe_write",
    evidence: "witnessed",
    signature: "race",
    causes: [],
    place: write.find((each) => !each.helper),
    detail: {
      type: "race",
      detector: "kcsan",
      how: "overlap",
      object: { region: "global", name: "pipe.head", member: "pipe.head", offset: 0, size: 4 },
      accesses: [access(0, "write", write), access(1, "read", read)],
    },
  };
}

/** `keys` tell apart classes of one name. */
export function edge(from: string, to: string, kind: "EN" | "ER" | "SN" | "SR" = "EN", keys = [from, to]): LockFact {
  const key = `${keys[0]} -${kind}-> ${keys[1]}`;
  return { key, from, to, kind, local: false, fromSite: 0, toSite: 0, syscall: 0, stack: [frame("take_both")] };
}
