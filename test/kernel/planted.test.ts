import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { FINDING_KINDS } from "../../src/model/finding.js";
import { MODEL_NAMES } from "../../src/model/options.js";
import { replay } from "../../src/triage/index.js";
import { buildKernel, Hunt, isReportOf, KERNEL_FOLDER, minimized, optionsFor, PLANTED_BUGS } from "./planted.js";

const BUDGET = 1_500_000;
/** Executions after a bug is found, in which a second entry for it would show. */
const AFTERMATH = 2000;

const source = (file: string): string => readFileSync(join(KERNEL_FOLDER, file), "utf8");

describe("bugs.json", () => {
  test("lists exactly the switches, each in the file that reads it", () => {
    const switches = [...source("bugs.h").matchAll(/^\tBUG_(\w+),$/gm)].map((match) => match[1]);
    expect(PLANTED_BUGS.map((bug) => bug.name)).toEqual(switches);
    for (const { name, file } of PLANTED_BUGS) expect(source(file)).toContain(`planted(${name})`);
  });

  test("has bugs of every kind", () => {
    expect(new Set(PLANTED_BUGS.map((bug) => bug.kind))).toEqual(new Set(FINDING_KINDS));
  });

  test("agrees with the docs", () => {
    const docs = source("../../docs/bundled-targets.md");
    for (const { name, kind, mistake } of PLANTED_BUGS)
      expect(docs).toContain(`| \`${name}\` | ${kind} | ${mistake} |`);
  });
});

test("a misspelt bug is a build error, not a clean kernel", async () => {
  await expect(buildKernel("ONLY=klog_musk")).rejects.toThrow(/BUG_klog_musk/);
});

test.each(PLANTED_BUGS)("$name is one $kind entry, and its minimised crash replays", async (bug) => {
  const module = await buildKernel(`ONLY=${bug.name}`);
  const options = optionsFor(bug);
  const hunt = new Hunt(module, options, 1);
  const found = hunt.run(BUDGET, () => true);
  if (!found) throw new Error(`not found in ${BUDGET} executions`);
  hunt.run(AFTERMATH);
  expect(hunt.entries.map(({ finding }) => finding)).toMatchObject([
    { kind: bug.kind, title: expect.stringMatching(bug.title) },
  ]);

  const crash = minimized(module, options, found);
  const replayed = replay(module, crash);
  expect(replayed).toMatchObject({ reproduced: true, traceHash: crash.traceHash });
  expect(replayed.finding).toMatchObject({ kind: bug.kind, title: found.finding.title });
});
