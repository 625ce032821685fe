import { beforeAll, describe, expect, test } from "vitest";
import { MODEL_NAMES } from "../../src/model/options.js";
import { explore } from "../support/explore.js";
import { buildDrivers, driversOf, select } from "./drivers.js";

/** For each of the nine machines. */
const CLEAN_RUNS = 100;
const TWIN_RUNS = 30_000;

describe.each(["linux", "bsd"])("the %s port", (port) => {
  const drivers = driversOf(port);
  let module;
  beforeAll(async () => {
    module = await buildDrivers(drivers);
  });

  describe.each(drivers)("$file", (driver) => {
    test("is clean under every model on 1, 2 and 4 CPUs", () => {
      const correct = select(module, driver);
      const reports = MODEL_NAMES.flatMap((model, row) =>
        [1, 2, 4].flatMap((cpus) => {
          const options = { ...driver.options, model, cpus, runs: CLEAN_RUNS, seed: 10 * row + cpus };
          return explore(correct, options).findings.map(({ title }) => `${model} on ${cpus}: ${title}`);
        }),
      );
      expect(reports).toEqual([]);
    });

    test.each(driver.twins)("$name is found", ({ name, kinds, title, options }) => {
      const isExpected = (finding) => kinds.includes(finding.kind) && title.test(finding.title);
      const twin = select(module, driver, name);
      const { findings } = explore(twin, { ...options, runs: TWIN_RUNS, stopOnFirst: isExpected });
      const titles = findings.map((finding) => `${finding.kind}: ${finding.title}`).join("\n");
      expect(findings.some(isExpected), titles).toBe(true);
      expect(titles).not.toMatch(/__snarl/);
    });
  });
});
