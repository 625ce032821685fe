import { existsSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { describe, expect, test } from "vitest";
import { runLitmusFiles } from "../../src/litmus/index.js";
import type { ModelName } from "../../src/model/options.js";
import { PACKAGE_ROOT } from "../../src/util/paths.js";

/** Upstream's tests and herd7's answers. They are GPL, so they live beside the repository. */
const FOLDER = join(PACKAGE_ROOT, "../shared/litmus");
const ANSWERS = join(FOLDER, "expected.json");

type Answers = Record<string, { race: boolean; states: Record<ModelName | "weak_no_lb", string[]> }>;

async function compare(model: ModelName) {
  const answers: Answers = JSON.parse(readFileSync(ANSWERS, "utf8"));
  const paths = Object.keys(answers).map((name) => join(FOLDER, name));
  const found = { wrong: [] as string[], missed: [] as string[], wanted: 0, races: 0, files: 0 };
  for await (const each of runLitmusFiles(paths, { model, seed: 1 })) {
    if ("error" in each) throw new Error(each.error);
    const name = relative(FOLDER, each.file);
    const { race, states } = answers[name];
    const seen = each.result.states.map(({ state }) => state);
    const wanted = states[model === "weak" ? "weak_no_lb" : model];
    const forbidden = model === "weak" && race ? [] : seen.filter((state) => !states[model].includes(state));
    found.wrong.push(...forbidden.map((state) => `${name}: ${state}`));
    if (each.result.race && !race) found.wrong.push(`${name}: a race`);
    found.missed.push(...wanted.filter((state) => !seen.includes(state)).map((state) => `${name}: ${state}`));
    found.wanted += wanted.length;
    found.races += Number(each.result.race);
    found.files++;
  }
  expect(found.files).toBe(paths.length);
  return found;
}

describe.skipIf(!existsSync(ANSWERS))("conformance with herd7", () => {
  test.each<ModelName>(["sc", "tso"])("%s shows exactly the allowed states", async (model) => {
    expect(await compare(model)).toMatchObject({ wrong: [], missed: [] });
  });

  test("weak shows nothing that LKMM forbids, and nearly all that needs no load buffering", async () => {
    const { wrong, missed, wanted, races } = await compare("weak");
    expect(wrong).toEqual([]);
    expect(missed.length / wanted, missed.join("\n")).toBeLessThanOrEqual(0.02);
    expect(races).toBeGreaterThanOrEqual(30);
  });
});
