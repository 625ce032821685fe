import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { buildFiles } from "../support/build.js";
import { runMany } from "../support/machine.js";
import { LINUX } from "./tree.js";

describe.skipIf(!LINUX)("the architecture layer", () => {
  let module;
  beforeAll(async () => {
    module = await buildFiles([join(import.meta.dirname, "port.c")], { linux: LINUX });
  });

  it.each([
    ["work(?) | work(?)", "assertion"],
    ["timer(?) | timer(?)", "memory"],
    ["hrtimer(?) | hrtimer(?)", "memory"],
    ["broadcast(?) | broadcast(?)", "assertion"],
    ["page(?) page(?) | page(?)", "memory"],
    ["sleepable_replace(0); sleepable_replace(?) | sleepable_replace(?) | sleepable_peek sleepable_peek", "memory"],
    ["tasklet(?) | tasklet(?)", "memory"],
    ["thread(?)", "assertion"],
    ["await | announce(?)", "hang"],
    ["replace(0); replace(?) | peek peek", "memory"],
    ["nest(?) | nest(?)", "lock-order"],
    ["allocate(?)", "lock-misuse"],
    ["count(?) hit | count(?) hit | count(?) hit", "data-race"],
  ])("%s is clean, and with the mistake is a %s", (program, kind) => {
    const run = (wrong) => runMany(module, program.replaceAll("?", wrong), { runs: 400 });
    expect(run("0").map(({ title }) => title)).toEqual([]);
    expect(run("1").map((finding) => finding.kind)).toContain(kind);
  });

  it("names a per-CPU variable as the source does", () => {
    const [race] = runMany(module, "count(1) | count(1)");
    expect(race.detail.object.name).toBe("tally.events");
  });
});
