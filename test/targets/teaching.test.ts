import { describe, expect, it } from "vitest";
import type { BuildFlags } from "../../src/build/index.js";
import type { RunOptions } from "../../src/model/options.js";
import { buildFiles } from "../support/build.js";
import { explore } from "../support/explore.js";

const RUNS = 3000;

async function reports(target: string, options: Partial<RunOptions> = {}, flags: BuildFlags = {}): Promise<string[]> {
  const { findings } = explore(await buildFiles([target], flags), { runs: RUNS, ...options });
  return findings.map(({ evidence, kind, title }) => `${evidence} ${kind}: ${title}`).sort();
}

const race = (functions: string): string => `witnessed data-race: KCSAN: data-race in ${functions}`;
const failure = (name: string): unknown => expect.stringMatching(`^witnessed assertion: .* in ${name}:`);

describe.each<[string, Partial<RunOptions>, unknown[], Partial<RunOptions> | undefined]>([
  ["lost-increment", {}, [failure("check_total"), race("sys_increment / sys_increment")], undefined],
  ["flag-notification", {}, [race("sys_finish / sys_poll")], undefined],
  ["unsafe-publication", {}, [race("sys_configure / sys_get_limit")], { model: "tso" }],
  ["store-buffering", { model: "tso" }, [failure("try_enter")], { model: "sc" }],
  ["abba", {}, ["witnessed lock-order: possible deadlock in sys_a_to_b"], undefined],
])("%s", (target, options, expected, stronger) => {
  it("shows its bug and nothing else", async () => {
    expect(await reports(target, options)).toEqual(expected);
  });

  it("is clean when fixed", async () => {
    expect(await reports(target, {}, { defines: ["FIXED"] })).toEqual([]);
  });

  if (stronger) {
    it(`is clean under ${stronger.model}`, async () => {
      expect(await reports(target, stronger)).toEqual([]);
    });
  }
});

describe("optimizer", () => {
  const compilerOnly = { model: "sc", detect: [] } as const;

  it("loses a loop and an order at -O2", async () => {
    const found = await reports("optimizer", compilerOnly, { optimization: "2" });
    expect(found).toEqual([failure("sys_sample"), expect.stringMatching(/^witnessed hang: .* in sys_wait$/)]);
  });

  it("keeps both at -O0", async () => {
    expect(await reports("optimizer", compilerOnly, { optimization: "0" })).toEqual([]);
  });

  it("keeps both at -O2 with READ_ONCE and barrier()", async () => {
    expect(await reports("optimizer", compilerOnly, { optimization: "2", defines: ["FIXED"] })).toEqual([]);
  });
});
