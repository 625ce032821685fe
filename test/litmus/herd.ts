import { existsSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { type LitmusOptions, runLitmusFiles } from "../../src/litmus/index.js";
import type { ModelName } from "../../src/model/options.js";
import { PACKAGE_ROOT } from "../../src/util/paths.js";

/** Upstream's tests and herd7's answers. They are GPL, so they live beside the repository. */
const FOLDER = process.env.SNARL_LITMUS_DIR ?? join(PACKAGE_ROOT, "../shared/litmus");
const ANSWERS = join(FOLDER, "expected.json");

export const HAS_ANSWERS: boolean = existsSync(ANSWERS);

type Answers = Record<string, { race: boolean; states: Record<ModelName | "weak_no_lb", string[]> }>;

/** Runs every test. `wrong` is what herd7 forbids; `missed` is what it allows, load buffering apart. */
export async function compareWithHerd(options: LitmusOptions) {
  const { model } = options;
  const answers: Answers = JSON.parse(readFileSync(ANSWERS, "utf8"));
  const paths = Object.keys(answers).map((name) => join(FOLDER, name));
  const [wrong, missed, missedRaces]: string[][] = [[], [], []];
  const totals = { files: 0, wanted: 0, races: 0, runs: 0 };
  for await (const each of runLitmusFiles(paths, options)) {
    if ("error" in each) throw new Error(each.error);
    const name = relative(FOLDER, each.file);
    const { race, states } = answers[name];
    const seen = each.result.states.map(({ state }) => state);
    const wanted = states[model === "weak" ? "weak_no_lb" : model];
    const forbidden = model === "weak" && race ? [] : seen.filter((state) => !states[model].includes(state));
    wrong.push(...forbidden.map((state) => `${name}: ${state}`));
    if (each.result.race && !race) wrong.push(`${name}: a race`);
    if (race && !each.result.race) missedRaces.push(name);
    missed.push(...wanted.filter((state) => !seen.includes(state)).map((state) => `${name}: ${state}`));
    totals.files++;
    totals.wanted += wanted.length;
    totals.races += Number(each.result.race);
    totals.runs += each.result.runs;
  }
  if (totals.files !== paths.length) throw new Error(`only ${totals.files} of ${paths.length} files ran`);
  return { wrong, missed, missedRaces, ...totals };
}
