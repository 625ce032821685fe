/** The verdicts of Linux's lib/locking-selftest.c, with each case's events in every order, an execution each. */
import { beforeAll, describe, expect, it } from "vitest";
import { DEFAULT_RUN_OPTIONS } from "../../src/model/options.js";
import type { Program } from "../../src/model/program.js";
import { DeferFlag, LockFlag } from "../../src/module/abi.js";
import { Executor } from "../../src/run/executor.js";
import { DiceScheduler } from "../support/machine.js";
import { buildFixture, permutations } from "./support.js";

let executor: Executor;
beforeAll(async () => {
  executor = new Executor(await buildFixture("lock-script"), DEFAULT_RUN_OPTIONS);
});

enum Step {
  Lock,
  Unlock,
  Irqs,
  Softirqs,
  Interrupt,
  Init,
}
const LOCKS = ["A", "B", "C", "D", "X1", "X2"];
const { Spin, Shared, Fair } = LockFlag;
/** `w` is a spinlock or a write lock, `r` a recursive read lock, `q` a queued one; `m` a mutex or rwsem, `s` its reader. */
const MODES: Record<string, number> = { w: Spin, r: Spin | Shared, q: Spin | Shared | Fair, m: 0, s: Shared | Fair };

const step = (op: Step, lock: number, flags: number): number[] => [op, lock, flags & 0xff, flags >> 8];

/**
 * Words nest, and are undone in reverse: `wA` takes a lock, `cli`, `sti`, `bh` and `unbh` switch, `hard` and `soft` interrupt,
 * `init` initialises A and `drop` releases it.
 */
function encode(words: string[]): number[] {
  if (words.length === 0) return [];
  const [word, ...rest] = words;
  const inner = encode(rest);
  if (word === "hard" || word === "soft")
    return [...step(Step.Interrupt, 0, word === "hard" ? DeferFlag.Hardirq : 0), ...inner];
  if (word === "drop") return [...step(Step.Unlock, 0, 0), ...inner];
  if (word === "init") return [...step(Step.Init, 0, 0), ...inner];
  const on = Number(word === "sti" || word === "unbh");
  const op = word.endsWith("bh") ? Step.Softirqs : Step.Irqs;
  if (/^(cli|sti|bh|unbh)$/.test(word)) return [...step(op, 0, on), ...inner, ...step(op, 0, 1 - on)];
  const [lock, flags] = [LOCKS.indexOf(word.slice(1)), MODES[word[0]]];
  return [...step(Step.Lock, lock, flags), ...inner, ...step(Step.Unlock, lock, flags)];
}

function programOf(event: string): Program {
  const bytes = Uint8Array.from(encode(event.split(" ")));
  const args = [
    { kind: "buffer", bytes, changed: undefined },
    { kind: "integer", low: bytes.length, high: 0 },
  ] as const;
  return { setup: [], tasks: [[{ syscall: 0, args, result: -1, blocks: false }]] };
}

/** The kinds reported, which must not depend on the order of the events. */
function verdict(events: string): string {
  const verdicts = permutations(events.split(", ")).map((order) => {
    executor.forget();
    const kinds = order.flatMap((event) =>
      executor.run(programOf(event), new DiceScheduler(0)).findings.map(({ kind }) => kind),
    );
    return [...new Set(kinds)].join() || "ok";
  });
  return [...new Set(verdicts)].join(" or ");
}

describe("lock order", () => {
  it.each([
    "?X1 ?X2",
    "?A ?B, ?B ?A",
    "?A ?B, ?B ?C, ?C ?A",
    "?A ?B, ?B ?C, ?C ?D, ?D ?A",
    "?A ?B, ?B ?D, ?D ?A, ?C ?D",
  ])("%s deadlocks with every kind of lock but a recursive reader", (events) => {
    const verdicts = ["w", "m", "s", "r"].map((mode) => verdict(events.replaceAll("?", mode)));
    expect(verdicts).toEqual(["lock-order", "lock-order", "lock-order", "ok"]);
  });

  it.each([
    ["rX1 rX1", "ok"],
    ["sX1 sX1", "lock-order"],
    ["rX1 wX2", "lock-order"],
    ["wX1 rX2", "lock-order"],
    ["sX1 mX2", "lock-order"],
    ["mX1 sX2", "lock-order"],
    ["rA wB, wB wA", "lock-order"],
    ["sA mB, mB mA", "lock-order"],
    ["rA wB, wB rA", "ok"],
    ["sA mB, mB sA", "lock-order"],
    ["rA wB, wB rA, wB wA", "lock-order"],
    ["wA rB, wB rC, wC rA", "lock-order"],
    ["wA wB, rB rC, wC rA", "lock-order"],
    ["wA wB, rB rC, rC wA", "ok"],
    ["wA rB, rB rC, wC wA", "ok"],
    ["cli qA wB, hard wB rA", "ok"],
    ["hard rA wB, cli wB qA", "lock-order"],
  ])("%s: %s", (events, expected) => {
    expect(verdict(events)).toBe(expected);
  });

  it.each(["init", "drop"])("reports %s on a lock that is held, and released afterwards", (word) => {
    for (const mode of ["w", "r", "m", "s"]) expect(verdict(`${mode}A ${word}`)).toBe("lock-misuse");
  });
});

describe.each([
  ["hard", "cli", "sti"],
  ["soft", "bh", "unbh"],
])("%sirq safety", (irq, off, on) => {
  const BAD = "lock-misuse";
  it.each([
    ["IRQ ?A, ?A", BAD, "ok"],
    ["IRQ ?A, OFF ?A ON", BAD, "ok"],
    ["IRQ ?A, OFF ?A", "ok", "ok"],
    ["?A ?B, ?B, IRQ ?A", BAD, "ok"],
    ["OFF ?A ?B, ?B, IRQ ?A", BAD, "ok"],
    ["OFF ?A ?B, OFF ?B, IRQ ?A", "ok", "ok"],
    ["OFF wA ?B, ?B, IRQ rA", BAD, "ok"],
    ["OFF wA, rA, IRQ ?A cli wB", BAD, "ok"],
    ["OFF wB ?A, rA, IRQ wB", BAD, "ok"],
    ["OFF wB ?A, rA, IRQ rB", BAD, "ok"],
    ["IRQ wB, OFF wB qA, qA", BAD, BAD],
  ])("%s: %s with write locks, %s with read locks", (pattern, ...expected) => {
    const events = pattern.replaceAll("IRQ", irq).replaceAll("OFF", off).replaceAll("ON", on);
    expect(["w", "r"].map((mode) => verdict(events.replaceAll("?", mode)))).toEqual(expected);
  });
});

describe("hard and soft interrupts together", () => {
  it.each([
    ["soft wA, cli wA sti", "lock-misuse"],
    ["soft wA, cli wA", "ok"],
    ["hard wA, bh wA", "lock-misuse"],
    ["hard wA, soft wA", "lock-misuse"],
    ["hard wA, soft cli wA", "ok"],
    ["hard wA, cli wA wB, bh wB, soft cli wB", "lock-misuse"],
    ["mX1 cli wC, soft wD, bh wD, cli wC wD", "ok"],
    ["mX1 cli wC, hard wA wC, soft wD, cli wC wD", "lock-misuse"],
  ])("%s: %s", (events, expected) => {
    expect(verdict(events)).toBe(expected);
  });
});
