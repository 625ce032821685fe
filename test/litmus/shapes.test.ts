import { beforeAll, describe, expect, test } from "vitest";
import { buildLitmus } from "../../src/litmus/index.js";
import { parseLitmus } from "../../src/litmus/parse.js";
import { type Parameter, PRIMITIVES } from "../../src/litmus/primitives.js";
import { LitmusRunner } from "../../src/litmus/runner.js";
import { MODEL_NAMES } from "../../src/model/options.js";
import type { TargetModule } from "../../src/module/module.js";
import { SHAPES } from "./shapes.js";
import { litmusSource } from "./support.js";

/** A program, and whether it races under sc and under weak. */
const RACES: [name: string, threads: string[], sc: boolean, weak: boolean, filter?: string][] = [
  ["a plain load and a store", ["W(x,1);", "r0 = *x;"], true, true],
  ["release and acquire", ["*x = 1; smp_store_release(y,1);", "if (smp_load_acquire(y)) r0 = *x;"], false, false],
  ["no release", ["*x = 1; W(y,1);", "if (smp_load_acquire(y)) r0 = *x;"], false, true],
  ["a plain store after a branch", ["*x = 1; smp_store_release(y,1);", "if (R(y)) *x = 2;"], false, true],
  ["a marked store after a branch", ["*x = 1; smp_store_release(y,1);", "if (R(y)) W(x,2);"], false, false],
  ["a load with no release after it", ["r0 = *x; W(y,1);", "if (smp_load_acquire(y)) *x = 2;"], false, true],
  ["a load that is released", ["r0 = *x; smp_store_release(y,1);", "if (smp_load_acquire(y)) *x = 2;"], false, false],
  [
    "only where the filter rejects",
    ["*x = 1; smp_store_release(y,1);", "r0 = smp_load_acquire(y); r1 = *x;"],
    false,
    false,
    "1:r0=1",
  ],
];

const SAMPLE_ARGUMENTS: Record<Parameter, string> = {
  word: "3",
  location: "*x",
  pointer: "x",
  atomic: "x",
  lock: "s",
  domain: "t",
  order: "memory_order_seq_cst",
};
const everyPrimitive = [...PRIMITIVES].map(
  ([name, { parameters, returns }]) =>
    `${returns ? "r0 = " : ""}${name}(${parameters.map((each) => SAMPLE_ARGUMENTS[each])});`,
);

/** Each thread reads what the one before it writes. Every state but the full circle takes another order of threads. */
const RING = [..."xyzst"].map((name, i, names) => `r0 = R(${name}); W(${names[(i + 1) % names.length]},1);`);

const sources = [
  ...SHAPES.map(([, threads, outcome, , initial]) =>
    litmusSource(threads, `exists (${outcome.replaceAll("&", "/\\")})`, initial),
  ),
  ...RACES.map(([, threads, , , filter]) =>
    litmusSource(threads, `${filter ? `filter (${filter})` : ""} exists (x=0)`),
  ),
  litmusSource(RING, `exists (${RING.map((_, i) => `${i}:r0=1`).join(" /\\ ")})`),
  litmusSource([`if (r1) { ${everyPrimitive.join("\n")} }`], "exists (x=0)"),
  litmusSource(["spin_lock(s);", "spin_lock(s);"], "exists (x=0)"),
  litmusSource(
    ["r10 = -1; r9 = y; r2 = atomic_fetch_andnot(1,z); W(x,r9);"],
    "locations [z;x;0:r9;0:r2] exists (0:r10=-1)",
    "z=7;",
  ),
];
const tests = sources.map((source) => parseLitmus(source, "sample"));

let module: TargetModule;
beforeAll(async () => {
  module = await buildLitmus(tests);
});

describe.each(MODEL_NAMES)("%s", (model) => {
  let runner: LitmusRunner;
  beforeAll(() => {
    runner = new LitmusRunner(module, tests, { model, seed: 1 });
  });

  test.each(SHAPES.map(([name, , , strongest], index) => ({ name, strongest, index })))(
    "$name",
    ({ strongest, index }) => {
      const { states, race, unfinished } = runner.run(index);
      const isAllowed = strongest !== "none" && MODEL_NAMES.indexOf(model) >= MODEL_NAMES.indexOf(strongest);
      expect(states.length).toBeGreaterThan(0);
      expect({ seen: states.some((state) => state.satisfies), race }).toEqual({ seen: isAllowed, race: false });
      if (!sources[index].includes("trylock")) expect(unfinished).toBe(0);
    },
  );

  test.each(RACES.map(([name, , sc, weak], index) => ({ name, sc, weak, index })))(
    "race: $name",
    ({ sc, weak, index }) => {
      expect(runner.run(SHAPES.length + index).race).toBe(model === "weak" ? weak : sc);
    },
  );

  test("the default budget reaches every state of a ring of threads", () => {
    expect(runner.run(tests.length - 4).states).toHaveLength(2 ** RING.length - 1);
  });

  test("every primitive compiles", () => {
    expect(runner.run(tests.length - 3).states).toMatchObject([{ state: "[x]=0;" }]);
  });

  test("a deadlock leaves no state", () => {
    const { states, runs, unfinished } = runner.run(tests.length - 2);
    expect({ states, unfinished }).toEqual({ states: [], unfinished: runs });
  });

  test("states are spelled as herd7 spells them", () => {
    expect(runner.run(tests.length - 1).states).toMatchObject([{ state: "0:r10=-1; 0:r2=7; 0:r9=y; [x]=y; [z]=6;" }]);
  });
});
