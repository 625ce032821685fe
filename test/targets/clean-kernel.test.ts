/** The short form of bench/clean.ts. */
import { expect, it } from "vitest";
import { MODEL_NAMES } from "../../src/model/options.js";
import { buildFiles } from "../support/build.js";
import { explore } from "../support/explore.js";

const CASES = MODEL_NAMES.flatMap((model) => [1, 2, 4].map((cpus) => ({ model, cpus })));

it.each(CASES)("the kernel without its bugs is clean under $model on $cpus CPUs", async ({ model, cpus }) => {
  const module = await buildFiles(["kernel"], { defines: ["FIXED"] });
  const { findings, statistics } = explore(module, { runs: 6000, seed: cpus, model, cpus, failAllocations: true });
  expect(findings.map(({ title }) => title)).toEqual([]);
  // Clean must not mean that it ran nothing.
  expect(statistics.edges).toBeGreaterThan(module.info.counters.locations.length / 2);
});
