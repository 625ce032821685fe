import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import type { Finding } from "../../src/model/finding.js";
import { MODEL_NAMES, type ModelName } from "../../src/model/options.js";
import type { TargetModule } from "../../src/module/module.js";
import { buildFiles } from "../support/build.js";
import { runMany } from "../support/machine.js";

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));
const kindsOf = (findings: Finding[]): string[] => [...new Set(findings.map(({ kind }) => kind))].sort();
const RUNS = 1500;

const modules = new Map<string, Promise<TargetModule>>();
function built(path: string, defines: string[], optimization = "1"): Promise<TargetModule> {
  const key = [path, optimization, ...defines].join();
  const module = modules.get(key) ?? buildFiles([path], { defines, optimization });
  modules.set(key, module);
  return module;
}

/** A program, what it reports when broken, and the strongest model under which it does. */
type Pair = [name: string, program: string, kinds: string[], strongest: ModelName];

function describePairs(path: string, pairs: Pair[]): void {
  describe.each(pairs)("%s", (_, program, kinds, strongest) => {
    test.each(MODEL_NAMES)("under %s", async (model) => {
      const fails = MODEL_NAMES.indexOf(model) >= MODEL_NAMES.indexOf(strongest);
      expect(kindsOf(runMany(await built(path, []), program, { model, runs: RUNS }))).toEqual(fails ? kinds : []);
      expect(runMany(await built(path, ["FIXED"]), program, { model, runs: RUNS })).toEqual([]);
    });
  });
}

const PAIRS = pathOf("targets/pairs.c");
describePairs(PAIRS, [
  ["Dekker's lock", "dekker(0) | dekker(1)", ["assertion"], "tso"],
  ["a ring buffer's head", "push(0) push(0) push(0) | pop(0) pop(0) pop(0)", ["assertion", "data-race"], "weak"],
  ["a ring buffer's tail", "push(1) push(1); push(1) push(1) | pop(1) pop(1) pop(1)", ["data-race"], "weak"],
  ["a sequence count", "tick tick | time time", ["assertion"], "weak"],
  ["RCU publication", "configure configure | lookup lookup | lookup", ["assertion", "data-race"], "weak"],
  ["a control dependency", "send | receive", ["assertion"], "weak"],
  ["waitqueue_active", "sleep | wake", ["hang"], "tso"],
  ["a barrier that comes too late", "hand_over | take_over", ["data-race"], "weak"],
  ["a reader's unlock", "look | change", ["data-race"], "weak"],
  ["mixed sizes", "flag(0) | flag(1) | flags flags", ["assertion"], "weak"],
]);

const PUBLISH = pathOf("../../../shared/examples/publish.c");
if (existsSync(PUBLISH)) describePairs(PUBLISH, [["publish.c", "publish | consume", ["assertion"], "weak"]]);

test("a report says which store a stale load passed", async () => {
  const [finding] = runMany(await built(PAIRS, []), "send | receive", { model: "weak", runs: RUNS });
  expect(finding.reorderings).toMatchObject([{ kind: "stale-load", variable: "message" }]);
  expect(finding.reorderings?.[0].passed?.stack.map((frame) => frame.function)).toContain("sys_send");
});

describe.each([
  ["hoists a load out of a loop", "wait", "hang"],
  ["merges two stores", "update update | sample sample", "assertion"],
])("the optimiser %s", (_, program, kind) => {
  const kindsWith = async (optimization: string, defines: string[]): Promise<string[]> =>
    kindsOf(runMany(await built("optimizer", defines, optimization), program, { model: "sc", detect: [], runs: 500 }));

  test("at -O2", async () => expect(await kindsWith("2", [])).toEqual([kind]));
  test("not at -O0", async () => expect(await kindsWith("0", [])).toEqual([]));
  test("not past READ_ONCE or barrier()", async () => expect(await kindsWith("2", ["FIXED"])).toEqual([]));
});
