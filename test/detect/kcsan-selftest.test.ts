/** The verdicts of Linux's kernel/kcsan/kcsan_test.c, on pairs of our own that use the Linux headers. */
import { beforeAll, expect, it } from "vitest";
import type { RunOptions } from "../../src/model/options.js";
import type { TargetModule } from "../../src/module/module.js";
import { runMany } from "../support/machine.js";
import { buildFixture, titles } from "./support.js";

let module: TargetModule;
beforeAll(async () => {
  module = await buildFixture("kcsan");
});

type Verdict = "race" | "unknown origin" | "assertion" | "clean";

function expectVerdict(program: string, verdict: Verdict, options: Partial<RunOptions> = {}): void {
  const names = program.split(" | ");
  const expected = {
    race: [`KCSAN: data-race in ${names.toSorted().join(" / ")}`],
    "unknown origin": [`KCSAN: data-race in ${names[0]}`],
    assertion: [`KCSAN: assert: race in ${names.toSorted().join(" / ")}`],
    clean: [],
  }[verdict];
  expect(titles(runMany(module, program, { runs: 200, ...options }))).toEqual(expected);
}

it.each<[string, Verdict]>([
  ["get | put", "race"],
  ["get | get", "clean"],
  ["add_to_row | add_to_row", "race"],
  ["get | put_same", "race"],
  ["get | add_hidden", "unknown origin"],
  ["get_once | add_hidden", "clean"],
  ["put | put", "race"],
  ["fill_record | fill_record", "race"],
  ["fill_record | put_cell", "race"],
  ["get_once | put_once", "clean"],
  ["get | put_once", "race"],
  ["get | add_builtin", "race"],
  ["copy_no_bytes | fill_record", "clean"],
  ["add_intended | add_intended", "clean"],
  ["sole_writer | put_same", "assertion"],
  ["sole_writer | get", "clean"],
  ["sole_writer | sole_writer", "clean"],
  ["sole_user | get", "assertion"],
  ["sole_user | sole_writer", "assertion"],
  ["sole_user | sole_user", "assertion"],
  ["own_high_bits | flip_high_bits", "assertion"],
  ["own_low_bits | flip_high_bits", "clean"],
  ["sole_writer_scoped | put_same", "assertion"],
  ["sole_writer_scoped | get", "clean"],
  ["sole_user_scoped | get", "assertion"],
  ["get_jiffies | let_time_pass", "clean"],
  ["get_in_sequence | add_in_sequence", "clean"],
  ["get_builtin | add_builtin", "clean"],
  ["flip_as_atomic | flip_as_atomic", "clean"],
  ["ordered | ordered", "clean"],
  ["no_release | no_release", "race"],
  ["no_acquire | no_acquire", "race"],
  ["ordered_builtins | ordered_builtins", "clean"],
  ["relaxed_builtins | relaxed_builtins", "race"],
])("%s: %s", (program, verdict) => {
  expectVerdict(program, verdict);
});

it.each<[string, Verdict]>([
  ["get | put", "race"],
  ["get | put_same", "clean"],
  ["put | put", "clean"],
  ["fill_record | put_cell", "race"],
  ["sole_writer | put_same", "assertion"],
  ["sole_user | get", "assertion"],
])("with Linux's default filters, %s: %s", (program, verdict) => {
  expectVerdict(program, verdict, { kcsanValueChangeOnly: true, kcsanPlainWritesAtomic: true });
});

it("needs the weak model to see a missing barrier", () => {
  for (const model of ["sc", "tso"] as const) expectVerdict("no_release | no_release", "clean", { model });
});
