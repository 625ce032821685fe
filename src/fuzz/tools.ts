import type { Finding } from "../model/finding.js";
import type { RunOptions } from "../model/options.js";
import type { TargetModule } from "../module/module.js";
import { Tier } from "./features.js";
import { Fuzzer } from "./fuzzer.js";
import { decodeInput, readProgram } from "./input.js";
import { Lab } from "./lab.js";
import type { Sighting } from "./types.js";

/** The fewest and smallest of the inputs that reach all that they reach together, in their order. */
export function minimizeCorpus(module: TargetModule, run: RunOptions, inputs: readonly string[]): string[] {
  const lab = new Lab(module, { run, strategy: "guided", seed: 0 });
  const { features } = lab;
  const measured = [...new Set(inputs)].flatMap((text) => {
    const input = decodeInput(text, module, lab.syscalls);
    if (!input) return [];
    const facts = lab.journal.facts.size;
    const { steps } = lab.execute({ input }, { origin: "import", execution: 0, imported: true });
    const reached = features.reached
      .slice(0, features.count)
      .filter((feature) => features.tierOf(feature) !== Tier.Chain);
    // A lock fact shows only once, so the first input to show it has to stay.
    return [{ text, reached, cost: steps + text.length, needed: lab.journal.facts.size > facts }];
  });

  // The cheapest input for each feature is a cover already; then drop the dearest that others make up for.
  const covering = new Uint32Array(features.size);
  const byCost = measured.toSorted((a, b) => a.cost - b.cost);
  const kept = byCost.filter(({ reached, needed }) => {
    if (!needed && reached.every((feature) => covering[feature] > 0)) return false;
    for (const feature of reached) covering[feature]++;
    return true;
  });
  const cover = new Set(kept);
  for (const each of kept.reverse()) {
    if (each.needed || each.reached.some((feature) => covering[feature] === 1)) continue;
    for (const feature of each.reached) covering[feature]--;
    cover.delete(each);
  }
  return measured.filter((each) => cover.has(each)).map(({ text }) => text);
}

export interface FocusedSearch {
  /** Program texts of this build or an older one. */
  programs: readonly string[];
  executions: number;
  seed: number;
  matches: (finding: Finding) => boolean;
}

/** Fuzzes the schedules of some programs, and then their near variants, until a finding matches. */
export function searchAround(
  module: TargetModule,
  run: RunOptions,
  { programs, executions, seed, matches }: FocusedSearch,
): { executions: number; sighting: Sighting | undefined } {
  let spent = 0;
  for (const keepsPrograms of [true, false]) {
    const fuzzer = new Fuzzer(module, {
      run,
      strategy: "guided",
      seed,
      keepsPrograms,
      ignores: (each) => !matches(each),
    });
    for (const program of programs) if (readProgram(program, [])) fuzzer.importProgram(program, { dropUnknown: true });
    let [sighting] = fuzzer.harvest().sightings;
    if (!sighting) {
      spent += fuzzer.run({ executions: keepsPrograms ? Math.ceil(executions / 2) : executions - spent });
      [sighting] = fuzzer.harvest().sightings;
    }
    fuzzer.close();
    if (sighting) return { executions: spent, sighting };
  }
  return { executions: spent, sighting: undefined };
}
