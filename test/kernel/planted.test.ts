import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { FINDING_KINDS } from "../../src/model/finding.js";
import { DEFAULT_RUN_OPTIONS } from "../../src/model/options.js";
import type { TargetModule } from "../../src/module/module.js";
import { replay } from "../../src/triage/index.js";
import {
  buildKernel,
  Hunt,
  isReportOf,
  KERNEL_FOLDER,
  minimized,
  optionsFor,
  PLANTED_BUGS,
  type PlantedBug,
  withOnly,
} from "./planted.js";

/** Executions with all bugs in, and at most with one. */
const TOGETHER = 30_000;
const ALONE = 100_000;
/** Executions after a bug is found, in which a second entry for it would show. */
const AFTERMATH = 300;

/** Cycles that lockdep predicts before they happen. */
const WITNESSED = ["alarm_cancel", "exit_files", "flush_cancel", "free_unmaps"];

/** These take longer than a test can wait for, so it gives their programs and asks only for the schedule. */
const HINTS: Record<string, string> = {
  filter_reread: `r0 = socket(-1); bind(r0, 0); connect(r0, 0); set_filter(r0, 1)
    task: write(r0, "x", 1)
    task: set_filter(r0, 0)`,
  pipe_stale_size: `r0 = pipe(-1); write(r0, "12345678", 8)
    task: write(r0, "12345678", 8)
    task: read(r0, ""/8, 8); pipe_resize(r0, 2)`,
};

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

describe("from an empty corpus", () => {
  let kernel: TargetModule;
  let together: Hunt;

  beforeAll(async () => {
    kernel = await buildKernel();
    together = new Hunt(kernel, DEFAULT_RUN_OPTIONS, 1);
    together.run(TOGETHER);
  }, 600_000);

  const foundTogether = (bug: PlantedBug) => together.entries.find(({ finding }) => isReportOf(bug, finding));

  test("one short campaign finds most of the bugs, with short programs", () => {
    expect(PLANTED_BUGS.filter(foundTogether).length).toBeGreaterThanOrEqual(33);
    expect(together.fuzzer.statistics().steps / TOGETHER).toBeLessThan(250);
  });

  test("editing the switches gives what -D ONLY builds", async () => {
    const reports = (module: TargetModule) => {
      const hunt = new Hunt(module, DEFAULT_RUN_OPTIONS, 1);
      hunt.run(ALONE, () => true);
      return hunt.entries.map(({ finding, execution }) => [finding.title, execution]);
    };
    expect(reports(withOnly(kernel, "alarm_cancel"))).toEqual(reports(await buildKernel("ONLY=alarm_cancel")));
  });

  // What the shared campaign found is not searched for twice: its programs are the seeds.
  test.each(PLANTED_BUGS)(
    "$name alone is one $kind entry, and its minimised crash replays",
    { timeout: 600_000 },
    (bug) => {
      const module = withOnly(kernel, bug.name);
      const options = optionsFor(bug);
      const programs = HINTS[bug.name] ? [HINTS[bug.name]] : (foundTogether(bug)?.runs ?? []).map((run) => run.program);
      const keepsPrograms = programs.length > 0 && !WITNESSED.includes(bug.name);
      const hunt = new Hunt(module, options, 1, { keepsPrograms });
      for (const program of programs) hunt.fuzzer.importProgram(program, {});
      const found = hunt.run(ALONE, () => true);
      if (!found) throw new Error(`not found in ${ALONE} executions`);
      hunt.run(AFTERMATH);
      for (const { finding } of hunt.entries) {
        expect(finding).toMatchObject({ kind: bug.kind, title: expect.stringMatching(bug.title) });
      }
      // That one frees a socket twice and also uses it in between, which may be listed apart.
      expect(hunt.entries.length).toBeLessThanOrEqual(bug.name === "linger_revives" ? 2 : 1);

      if (WITNESSED.includes(bug.name)) {
        for (let left = 50; left > 0 && hunt.predicted.size > 0; left--) hunt.run(200);
        expect([...hunt.predicted]).toEqual([]);
      }

      const crash = minimized(module, options, found);
      const replayed = replay(module, crash);
      expect(replayed).toMatchObject({ reproduced: true, traceHash: crash.traceHash });
      expect(replayed.finding).toMatchObject({ kind: bug.kind, title: found.finding.title });
    },
  );
});
