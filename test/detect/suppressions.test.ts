import { describe, expect, it } from "vitest";
import { isSuppressed, parseSuppressions } from "../../src/detect/suppressions.js";
import { UserError } from "../../src/model/errors.js";
import { accessBy, findingOf, frame, PIPE_RACE } from "./sample-findings.js";

describe("suppressions", () => {
  it.each([
    ["race:pipe_poll", true],
    ["race:sys_write", true],
    ["race:pipe_read", false],
    ["race:poll", true],
    ["race:^poll", false],
    ["race:^pipe_*l$", true],
    ["race:^pipe_pol$", false],
    ["race:^pipe_poll*poll$", false],
    ["race:pipe.poll", false],
    ["race:fs/file.c", true],
    ["race:pipes.head", true],
    ["race:*", true],
    ["race_top:pipe_write", true],
    ["race_top:sys_write", false],
    ["data-race:pipe_poll", true],
    ["deadlock:pipe_poll", false],
    ["called_from_lib:*", false],
  ])("%s matches the race: %s", (line, expected) => {
    expect(isSuppressed(PIPE_RACE, parseSuppressions(line, "s.txt"))).toBe(expected);
  });

  it("matches a cycle by a lock's name or any edge's stack", () => {
    const edge = { from: "table_lock", to: "table_lock", kind: "EN", heldAt: [frame("lookup")] } as const;
    const edges = [{ ...edge, heldAt: [...edge.heldAt], thread: accessBy("task 0", [frame("resize")]) }];
    const cycle = findingOf("lock-order", "possible deadlock in resize", {
      type: "lock-cycle",
      shape: "recursion",
      edges,
    });
    const lines = ["deadlock:table_lock", "deadlock:lookup", "lock-order:resize", "deadlock:other", "race:resize"];
    expect(lines.map((line) => isSuppressed(cycle, parseSuppressions(line, "s.txt")))).toEqual([
      true,
      true,
      true,
      false,
      false,
    ]);
  });

  it("skips comments and blank lines, with any spacing", () => {
    expect(parseSuppressions("# statistics\r\n\r\n  Race : stats_*  # benign\r\n", "s.txt")).toEqual([
      { type: "race", pattern: "stats_*" },
    ]);
  });

  it.each([
    ["\nstats", /^s\.txt:2: expected type:pattern/],
    ["rase:stats", /^s\.txt:1: unknown suppression type "rase"/],
    ["race:", /^s\.txt:1: race: has no pattern/],
  ])("refuses %j with its line", (text, message) => {
    expect(() => parseSuppressions(text, "s.txt")).toThrow(UserError);
    expect(() => parseSuppressions(text, "s.txt")).toThrow(message);
  });
});
