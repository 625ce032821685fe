import { beforeAll, describe, expect, it } from "vitest";
import type { Finding } from "../../src/model/finding.js";
import type { TargetModule } from "../../src/module/module.js";
import { findingText } from "../../src/report/finding-text.js";
import { runMany } from "../support/machine.js";
import { buildFixture, entries, titles } from "./support.js";

let module: TargetModule;
beforeAll(async () => {
  module = await buildFixture("heap");
});

const run = (program: string): Finding[] => runMany(module, program, { runs: 60 });

describe("kasan", () => {
  it.each([
    ["make drop get", "use-after-free Read in get", "make get drop"],
    ["make drop set", "use-after-free Write in set", "make set drop"],
    ["make drop lock_node", "use-after-free Write in lock_node", "make lock_node drop"],
    ["make; drop | lock_node", "use-after-free Write in lock_node", "make drop_annotated"],
    ["make drop get_then_fail", "use-after-free Read in get_then_fail", "make drop peek_as_allocator"],
    ["make drop drop_again", "double-free in drop_again", "make drop make drop_again"],
    ["make drop_inside", "invalid-free in drop_inside", "make drop"],
    ["drop_global", "invalid-free in drop_global", "drop"],
    ["write_past", "slab-out-of-bounds Write in write_past", "write_last"],
    ["read_before", "slab-out-of-bounds Read in read_before", "write_last"],
    ["copy_past", "slab-out-of-bounds Write in copy_past", "copy_exactly"],
    ["pool_take pool_give pool_use", "use-after-free Read in pool_use", "pool_take pool_give pool_take pool_use"],
    ["pool_take pool_give pool_give", "double-free in pool_give", "pool_take pool_give pool_take pool_give"],
  ])("reports %s", (program, title, twin) => {
    expect(titles(run(program))).toEqual([`KASAN: ${title}`]);
    expect(titles(run(twin))).toEqual([]);
  });

  it("shows who allocated the block and who freed it", () => {
    const text = findingText(run("make; drop | get")[0]);
    expect(text).toMatch(/Read of size 4 at addr 0x\w+ by task \d on cpu \d:\n get /);
    expect(text).toMatch(/Allocated by .*:\n make [\s\S]*Freed by .*:\n drop /);
    expect(text).toMatch(/4 bytes inside of\n the 16-byte region/);
  });

  it("says how far past the end an overflow is", () => {
    expect(findingText(run("write_past")[0])).toMatch(/0 bytes to the right of\n the 13-byte region/);
    expect(findingText(run("read_before")[0])).toMatch(/1 byte to the left of\n the 13-byte region/);
  });

  it("makes one entry of one early free, and two of two", () => {
    const early = ["get", "set", "lock_node", "drop_again"].flatMap((call) => run(`make drop ${call}`));
    expect([early.length, entries(early)]).toEqual([4, 1]);
    expect(entries([...early, ...run("make_second drop_second get_second")])).toBe(2);
    expect(entries(run("make drop_locked"))).toBe(1);
  });
});
