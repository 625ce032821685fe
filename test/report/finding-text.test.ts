import { stripVTControlCharacters } from "node:util";
import { describe, expect, it } from "vitest";
import { findingText } from "../../src/report/finding-text.js";
import { accessBy, findingOf, frame, PIPE_RACE } from "../detect/sample-findings.js";

const thread = accessBy("task 0", [frame("pipe_read")]);

describe("findingText", () => {
  it("writes a race as Linux does", () => {
    expect(findingText(PIPE_RACE).split("\n").slice(1, -1)).toEqual([
      "BUG: KCSAN: data-race in pipe_poll / pipe_write",
      "",
      "write to 0x00100010 of 4 bytes by task 0 on cpu 0:",
      " memcpy <snarl>/string.h:7",
      " pipe_write fs/pipe.c:7",
      " sys_write fs/file.c:7",
      "1 lock held by task 0:",
      " #0: &pipe->lock, at: pipe_write fs/pipe.c:7",
      "value changed: 0x00000001 -> 0x00000002",
      "",
      "read (marked) to 0x00100010 of 4 bytes by task 1 on cpu 1:",
      " pipe_poll fs/pipe.c:7",
      "no locks held by task 1.",
      "",
      "The variable is pipes[2].head, a global.",
      "",
      "Witnessed: the first ran while the second was under way.",
    ]);
  });

  it("adds colour only when asked, and nothing else with it", () => {
    const colored = findingText(PIPE_RACE, { color: true });
    expect(colored).not.toBe(findingText(PIPE_RACE));
    expect(stripVTControlCharacters(colored)).toBe(findingText(PIPE_RACE));
  });

  it("lets no control character of a target's through", () => {
    const text = "a\x1b[2J\nb\u202e";
    const detail = { type: "assertion", message: text, thread: accessBy(text, [frame(text, text)]) } as const;
    const report = findingText(findingOf("assertion", text, detail));
    expect(report).toContain("Failed: a\\x1b[2J\\x0ab");
    expect(report.replaceAll("\n", "")).toMatch(/^[ -~]*$/);
  });

  it("says which load read which stale store, and under which model", () => {
    const store = accessBy("task 1", [frame("publish")], { cpu: 1, access: "write", value: "0x2a" });
    const text = findingText({
      ...findingOf("assertion", "kernel BUG in pipe_read", { type: "assertion", message: "ready", thread }),
      reorderings: [{ kind: "stale-load", variable: "payload", access: thread, passed: store, source: undefined }],
      strongestModel: "weak",
    });
    expect(text).toContain(
      "stale load of payload by task 0 on cpu 0 at pipe_read fs/pipe.c:7\n   read the initial value",
    );
    expect(text).toContain("missed the store of 0x2a by task 1 on cpu 1 at publish fs/pipe.c:7");
    expect(text).toContain("Strongest model under which it was seen: weak");
  });

  it("says how to opt out of the lost wake-up check", () => {
    const detail = { type: "hang", cause: "lost-wakeup", subject: "rung", thread } as const;
    const text = findingText(findingOf("hang", "INFO: task hung in pipe_read", { ...detail, others: [] }));
    expect(text).toMatch(/lost its wake-up[\s\S]*rung[\s\S]*snarl_lazy_wakeups/);
  });

  it("cuts an endless stack", () => {
    const deep = { ...thread, stack: Array.from({ length: 1000 }, () => frame("recurse")) };
    const detail = { type: "trap", trap: "bad-call", message: "bad call", address: undefined, thread: deep } as const;
    expect(findingText(findingOf("memory", "bad call in recurse", detail))).toMatch(
      / recurse .*\n \.\.\. and 976 more frames/,
    );
  });

  it("shows what each thread of a deadlock waits for", () => {
    const text = findingText(
      findingOf("deadlock", "deadlock in pipe_read", { type: "deadlock", waits: [{ thread, waitsFor: "table_lock" }] }),
    );
    expect(text).toContain("task 0 on cpu 0 waits for table_lock:\n pipe_read fs/pipe.c:7");
  });
});
