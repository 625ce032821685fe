import { describe, expect, test } from "vitest";
import type { ModelName } from "../../src/model/options.js";
import { Fence } from "../../src/module/abi.js";
import { Random } from "../../src/util/random.js";
import { c11, linux, totalStoreOrder } from "./support/axioms.js";
import { ModelDriver } from "./support/model-driver.js";
import { RandomExecution, type Vocabulary } from "./support/random-execution.js";
import { C11_VOCABULARY, LINUX_VOCABULARIES } from "./support/vocabularies.js";

/** Set SNARL_SOUNDNESS_RUNS for a longer search after changing a model. */
const RUNS = Number(process.env.SNARL_SOUNDNESS_RUNS ?? 500);

type Judge = (execution: RandomExecution) => string | undefined;

/** A claimed race must be one: in this execution, or in the one where the access passes nothing. */
const lkmm: Judge = (execution) => {
  const { broken, hasRace } = linux(execution);
  return broken ?? (execution.raced && !hasRace && !linux(execution.inOrder()).hasRace ? "false race" : undefined);
};

function firstViolation(driver: ModelDriver, vocabulary: Vocabulary, judge: Judge, runs = RUNS): string | undefined {
  let reordering = 0;
  for (let seed = 0; seed < runs; seed++) {
    const execution = new RandomExecution(driver, new Random(seed), vocabulary);
    if (execution.reorderings > 0) reordering++;
    const broken = judge(execution);
    if (broken) return `${broken}, with seed ${seed}`;
  }
  return reordering < runs / 3 ? "hardly anything was reordered" : undefined;
}

describe("random executions satisfy the axioms", () => {
  test.each(Object.entries(LINUX_VOCABULARIES))("weak and LKMM: %s", (_, vocabulary) => {
    expect(firstViolation(new ModelDriver("weak"), vocabulary, lkmm)).toBeUndefined();
  });

  test.each<ModelName>(["weak", "tso"])("%s and C11", (model) => {
    expect(firstViolation(new ModelDriver(model), C11_VOCABULARY, c11)).toBeUndefined();
  });

  test("tso and both x86-TSO and LKMM", () => {
    const both: Judge = (execution) => totalStoreOrder(execution) ?? lkmm(execution);
    expect(firstViolation(new ModelDriver("tso"), LINUX_VOCABULARIES["plain accesses"], both)).toBeUndefined();
  });
});

describe("the axioms notice a model that is too weak", () => {
  const { barriers, locks, rcu } = LINUX_VOCABULARIES;

  test("weak is not x86-TSO", () => {
    expect(firstViolation(new ModelDriver("weak"), barriers, totalStoreOrder, 500)).toMatch(/^order/);
  });

  test.each([Fence.Full, Fence.Read, Fence.Write])("fence %i does nothing", (ignored) => {
    const driver = new ModelDriver("weak");
    const fence = driver.model.fence.bind(driver.model);
    driver.model.fence = (cpu, kind) => kind === ignored || fence(cpu, kind);
    expect(firstViolation(driver, barriers, lkmm, 5000)).toMatch(/^(happens-before|propagation)/);
  });

  test.each([
    ["unlock", locks],
    ["enterReader", rcu],
    ["leaveReader", rcu],
  ] as const)("%s does nothing", (method, vocabulary) => {
    const driver = new ModelDriver("weak");
    driver.model[method] = () => {};
    expect(firstViolation(driver, vocabulary, lkmm, 5000)).toMatch(/^(happens-before|propagation|rcu)/);
  });
});
