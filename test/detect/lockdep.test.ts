import { beforeAll, describe, expect, it } from "vitest";
import { threadsOf } from "../../src/model/detector-detail.js";
import type { Finding } from "../../src/model/finding.js";
import { DEFAULT_RUN_OPTIONS } from "../../src/model/options.js";
import type { TargetModule } from "../../src/module/module.js";
import { findingText } from "../../src/report/finding-text.js";
import { Executor } from "../../src/run/executor.js";
import { DiceScheduler, programOf, runMany } from "../support/machine.js";
import { buildFixture, entries, permutations, titles } from "./support.js";

let module: TargetModule;
beforeAll(async () => {
  module = await buildFixture("locks");
});

const run = (program: string): Finding[] => runMany(module, program, { runs: 150 });
const summary = (findings: Finding[]): string[] =>
  findings.map(({ kind, evidence, signature }) => `${evidence} ${kind}: ${signature}`).sort();

/** Runs programs in order on one machine, as a campaign or a replay does. */
function campaign(programs: readonly string[], mode: "plain" | "explain" = "plain") {
  const executor = new Executor(module, DEFAULT_RUN_OPTIONS);
  return programs.map((program) => ({
    findings: [...executor.run(programOf(module, program), new DiceScheduler(0), mode).findings],
    facts: [...executor.hints.lockFacts],
  }));
}

describe("lock classes", () => {
  it("find a cycle across executions, the same whichever edge comes last", () => {
    for (const order of permutations(["ab", "bc", "ca"])) {
      const runs = campaign(order);
      expect(runs.map(({ findings }) => titles(findings))).toEqual([[], [], ["possible deadlock in ab"]]);
      const [finding] = runs[2].findings;
      expect(summary([finding])).toEqual(["predicted lock-order: lock cycle: a -> b -> c"]);
      expect(finding.needs).toEqual(runs.map(({ facts }) => facts.findLast((fact) => fact.to !== "")?.key));
    }
  });

  it("report a known cycle again only where one of its edges shows, and announce each fact once", () => {
    const runs = campaign(["ab", "ba", "cd", "ab"]);
    expect(runs.map(({ findings }) => findings.length)).toEqual([0, 1, 0, 1]);
    expect(runs[1].facts).toMatchObject([{ from: "b", to: "a", kind: "EN", local: false }]);
    expect(runs[3].facts).toEqual([]);
  });

  it("forget all that they learnt after SNARL_INIT, when asked", () => {
    const executor = new Executor(module, DEFAULT_RUN_OPTIONS);
    const show = (program: string): string[] =>
      titles(executor.run(programOf(module, program), new DiceScheduler(0)).findings);
    for (let round = 0; round < 2; round++) {
      expect([show("ba"), show("ab").length, show("late_early").length]).toEqual([[], 1, 1]);
      executor.forget();
    }
  });

  it("need no run for an edge of SNARL_INIT", () => {
    const [{ findings, facts }] = campaign(["late_early"]);
    expect(findings[0].needs).toEqual(facts.filter((fact) => fact.from === "late").map((fact) => fact.key));
  });

  it("give a stack for each edge, the scenario, and what a prediction means", () => {
    const [finding] = campaign(["ab", "ba"], "explain")[1].findings;
    expect(threadsOf(finding).map(({ stack }) => stack.find((frame) => !frame.helper)?.function)).toEqual(["ab", "ba"]);
    expect(findingText(finding)).toMatch(/CPU0 +CPU1\n.*\n +lock\(a\);\n +lock\(b\);\n +lock\(b\);\n +lock\(a\);/);
    expect(findingText(finding)).toMatch(/Predicted: .* no run has deadlocked/);
  });

  it("make one entry of one inversion, and two of two", () => {
    for (const program of ["abc ca", "ca abc"])
      expect(summary(run(program))).toEqual(["predicted lock-order: lock cycle: a -> c"]);
    expect(entries(run("ab ba cd dc"))).toBe(2);
  });

  it.each([
    ["ab ba", "ab | ba", "lock-order: lock cycle: a -> b"],
    ["ab bc ca", "ab | bc | ca", "lock-order: lock cycle: a -> b -> c"],
    ["pay", "pay | refund", "lock-order: lock cycle: account"],
    ["read_twice", "read_twice | write_once", "lock-order: lock cycle: a"],
    ["queue flush flush_locked", "queue flush_locked", "lock-order: lock cycle: a -> work"],
    ["irqs_on raise", "raise irqs_on", "lock-misuse: inconsistent lock state: irq_lock"],
    [
      "safe_then_plain plain raise",
      "raise plain | safe_then_plain",
      "lock-misuse: irq inversion: irq_lock -> plain_lock",
    ],
  ])("predict from %s what %s witnesses, as one entry", (sequential, concurrent, what) => {
    const [predicted, witnessed] = [run(sequential), runMany(module, concurrent, { runs: 1000 })];
    expect(summary(predicted)).toEqual([`predicted ${what}`]);
    expect(summary(witnessed)).toEqual([`witnessed ${what}`]);
    expect(titles(witnessed)).toEqual(titles(predicted));
    expect(findingText(witnessed[0])).toContain("*** DEADLOCK ***");
  });

  it("show the writer that comes between two reads, seen or not", () => {
    const scenario = /----\n +rlock\(a\);\n {20,}lock\(a\);\n +rlock\(a\);\n\n/;
    for (const program of ["read_twice", "read_twice | write_once"])
      expect(findingText(runMany(module, program, { runs: 1000 })[0])).toMatch(scenario);
  });

  it("tell two locks of one class apart in a real deadlock", () => {
    const [, first, second, again] = /Chain: (.*) --> (.*) --> (.*)/.exec(findingText(run("pay | refund")[0])) ?? [];
    expect(first).toMatch(/^account at 0x/);
    expect([second === first, again]).toEqual([false, first]);
  });

  it("leave to the machine a deadlock that subclasses hide from the graph", () => {
    expect(run("pay_nested | refund_nested").map(({ kind }) => kind)).toEqual(["deadlock"]);
  });

  it("make one entry of one irq-unsafe lock", () => {
    expect(entries(run("irqs_on irqs_on_too raise"))).toBe(1);
  });

  it("leave a thread that waits for its own lock to the machine", () => {
    expect(run("aa").map((finding) => finding.kind)).toEqual(["deadlock"]);
  });

  it("hold a trylock, though no edge leads into it", () => {
    expect(summary(run("ab try_b_a"))).toEqual(["predicted lock-order: lock cycle: a -> b"]);
  });

  it.each([
    "ab | ab | bc | abc",
    "ab | b_try_a | b_timed_a",
    "ab ba_unordered",
    "aa_recursive",
    "pay_nested | pay_nested",
    "queue flush | write_once",
    "raise irqs_off | safe_then_plain",
    "irqs_on plain safe_then_plain",
  ])("are quiet on %s", (program) => {
    expect(titles(run(program))).toEqual([]);
  });
});

describe("locks that are their own classes", () => {
  const evidences = (program: string): Set<string> => {
    const executor = new Executor(module, DEFAULT_RUN_OPTIONS);
    const seeds = Array.from({ length: 400 }, (_, seed) => seed);
    return new Set(
      seeds.flatMap((seed) => summary(executor.run(programOf(module, program), new DiceScheduler(seed)).findings)),
    );
  };

  it.each([
    ["own_ab | own_ba", "a -> b"],
    ["own_ab | own_bc | own_ca", "a -> b -> c"],
    ["gated_ab | own_ba", "a -> b"],
    ["allocate_locks; move_01 | move_10 move_12 | move_20", "lock taken in move"],
    ["beside_child", "a -> b"],
  ])("predict and witness %s", (program, cycle) => {
    const what = `lock-order: lock cycle: ${cycle}`;
    expect(evidences(program)).toEqual(new Set([`predicted ${what}`, `witnessed ${what}`]));
  });

  it.each([
    "own_ab own_ba",
    "own_ab; own_ba | own_ba",
    "gated_ab | gated_ba",
    "own_read_ab | own_read_ba",
    "own_ab | own_b_try_a | own_b_timed_a",
    "own_accounts | own_accounts",
    "around_child",
    "own_ab_then_renew | own_ba_if_renewed",
  ])("are quiet on %s", (program) => {
    expect(evidences(program)).toEqual(new Set());
  });

  it("forget their order after each execution, and announce a pair of sites once", () => {
    const runs = campaign(["own_ab", "own_ba", "own_ab"]);
    expect(runs.flatMap(({ findings }) => findings)).toEqual([]);
    expect(runs.map(({ facts }) => facts.filter((fact) => fact.local).length)).toEqual([1, 1, 0]);
  });
});

describe("misuse", () => {
  const SLEEP = "BUG: sleeping function called from invalid context";
  const OPEN = "WARNING: atomic context left open on return";
  it.each([
    ["sleep_spinning", SLEEP, "sleep_user_spinning"],
    ["mutex_spinning", SLEEP, "try_spinning"],
    ["sleep_irqs_off", SLEEP, "sleep_after_all"],
    ["sleep_softirqs_off", SLEEP, "sleep_after_all"],
    ["sleep_preempt_off", SLEEP, "sleep_after_all"],
    ["sleep_in_rcu", SLEEP, "sleep_after_all"],
    ["wait_with_bsd_mutex", "BUG: sleeping with a non-sleepable lock held", "wait_dropping_bsd_mutex nest_bsd_mutexes"],
    ["leak", "WARNING: lock held when returning to user space", "hand_over; take_over"],
    ["leak_irqs_off", OPEN, "irqs_off"],
    ["leak_rcu", OPEN, "sleep_after_all"],
    ["take_over", "WARNING: bad unlock balance", "write_once"],
    ["unlock_as_reader", "WARNING: bad unlock balance", "write_once"],
    ["leave_rcu", "WARNING: unbalanced end of an atomic section", "sleep_after_all"],
    ["assume_held", "WARNING: lock not held", "assume_rightly"],
    ["assume_written", "WARNING: lock not held", "assume_rightly"],
    ["assume_free", "WARNING: lock already held", "assume_rightly"],
    ["destroy_held", "WARNING: held lock freed", "own_ab_then_renew"],
  ])("reports %s", (call, title, twin) => {
    const findings = runMany(module, call, { runs: 5 });
    expect(titles(findings)).toEqual([`${title} in ${call}`]);
    expect(findings[0]).toMatchObject({ kind: "lock-misuse", evidence: "witnessed" });
    expect(titles(runMany(module, twin, { runs: 5 }))).toEqual([]);
  });

  it("reports a timer that sleeps, but not a work item", () => {
    expect(titles(run("sleep_in_timer"))).toEqual([`${SLEEP} in sleepy_timer`]);
    expect(titles(run("sleep_in_work"))).toEqual([]);
  });

  it.each(["sleep_irqs_off", "sleep_softirqs_off", "sleep_preempt_off", "sleep_in_rcu", "leak_rcu"])(
    "says where the section of %s began",
    (call) => {
      expect(findingText(run(`write_once ${call}`)[0])).toContain(`The atomic section began at:\n ${call} `);
    },
  );

  it("names the lock and where it was taken", () => {
    expect(findingText(run("sleep_spinning")[0])).toMatch(
      /may sleep with spinlock spin held:[\s\S]*taken at:[\s\S]*sleep_spinning/,
    );
  });
});
