import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../src/util/paths.js";
import { snarl, snarlFuzz, testFolder } from "../support/cli.js";
import { FOLDER } from "./drivers.js";

const EXAMPLE = join(FOLDER, "example");

test("the porting guide's example finds its lost wake-up, under the name of the code that sleeps", async () => {
  const cwd = testFolder();
  const { code, json } = await snarlFuzz([EXAMPLE, "--runs", "20000", "--stop-on-first"], { cwd });
  expect(code).toBe(77);
  expect(json.crashes).toMatchObject([{ kind: "hang", title: "INFO: task hung in mailbox_send" }]);
  expect((await snarl(["replay", json.crashes[0].file], { cwd })).code).toBe(77);
});

test("the porting guide's example is clean once fixed", async () => {
  const { code, json } = await snarlFuzz([EXAMPLE, "-D", "FIXED", "--runs", "2000"], { cwd: testFolder() });
  expect([code, json.crashes]).toEqual([0, []]);
});

test("the porting guide shows the example's port and harness as they are", () => {
  const guide = readFileSync(join(PACKAGE_ROOT, "docs", "porting.md"), "utf8");
  for (const file of ["port.c", "harness.c"]) expect(guide).toContain(readFileSync(join(EXAMPLE, file), "utf8"));
});
