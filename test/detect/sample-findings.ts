import type { AccessRecord, Finding, Frame } from "../../src/model/finding.js";

export const frame = (name: string, file = "fs/pipe.c", helper = false): Frame => ({
  function: name,
  file,
  line: 7,
  column: 1,
  helper,
});

export function accessBy(name: string, stack: Frame[], rest: Partial<AccessRecord> = {}): AccessRecord {
  const thread = { thread: 0, name, context: "task", cpu: 0, step: 1, stack, locks: [] } as const;
  return { ...thread, locks: [], access: "read", marked: false, address: 0x100010, size: 4, ...rest };
}

export function findingOf(kind: Finding["kind"], title: string, detail: Finding["detail"]): Finding {
  return { kind, title, evidence: "witnessed", signature: title, causes: [], place: undefined, detail };
}

export const PIPE_RACE = findingOf("data-race", "KCSAN: data-race in pipe_poll / pipe_write", {
  type: "race",
  detector: "kcsan",
  how: "overlap",
  object: { region: "global", name: "pipes[2].head", member: "pipes.head", offset: 16, size: 64 },
  accesses: [
    accessBy(
      "task 0",
      [frame("memcpy", "<snarl>/string.h", true), frame("pipe_write"), frame("sys_write", "fs/file.c")],
      {
        access: "write",
        oldValue: "0x00000001",
        value: "0x00000002",
        locks: [{ name: "&pipe->lock", shared: false, at: frame("pipe_write") }],
      },
    ),
    accessBy("task 1", [frame("pipe_poll")], { cpu: 1, marked: true }),
  ],
});
