import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { snarl, testFolder } from "../support/cli.js";
import { litmusSource } from "./support.js";

const SB = litmusSource(["W(x,1); r0 = R(y);", "W(y,1); r0 = R(x);"], "exists (0:r0=0 /\\ 1:r0=0)");
const SB_STATES = ["0:r0=0; 1:r0=0;", "0:r0=0; 1:r0=1;", "0:r0=1; 1:r0=0;", "0:r0=1; 1:r0=1;"];
const RACY = litmusSource(["*x = 1;", "r0 = R(x);"], "~exists (1:r0=1)");

/** Every test here builds the same two programs, so the compiler runs once. */
function folderWith(files: Record<string, string | Buffer>): string {
  const cwd = testFolder();
  mkdirSync(join(cwd, "my tests"));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  return cwd;
}

const jsonLines = (text: string): unknown[] =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));

test("a line of JSON for each file, and a bad one stops no other", async () => {
  const cwd = folderWith({ "sb.litmus": SB, "bad.litmus": SB.replace("READ_ONCE", "PEEK"), "racy.litmus": RACY });
  const { code, stdout } = await snarl(["litmus", "sb.litmus", "bad.litmus", "gone.litmus", "racy.litmus", "--json"], {
    cwd,
  });
  expect(jsonLines(stdout)).toMatchObject([
    { file: "sb.litmus", model: "weak", states: SB_STATES, race: false, observation: "Sometimes", validated: true },
    { file: "bad.litmus", error: "bad.litmus:5: unknown primitive PEEK()" },
    { file: "gone.litmus", error: expect.stringContaining("gone.litmus") },
    { file: "racy.litmus", states: ["1:r0=0;", "1:r0=1;"], race: true, validated: false },
  ]);
  expect(code).toBe(2);
});

test("a folder of files as Windows saves them gives litmus7's layout, the same for the same seed", async () => {
  const utf16 = Buffer.from(`\ufeff${SB.replaceAll("\n", "\r\n")}`, "utf16le");
  const latin1 = Buffer.from(`(* caf\u00e9 *)\n${RACY}`, "latin1");
  const cwd = folderWith({ "my tests/a.litmus": utf16, "my tests/b.litmus": latin1 });
  const args = ["litmus", "my tests", "--model", "sc", "--runs", "500", "--seed", "7"];
  const { code, stdout } = await snarl(args, { cwd });
  expect(code).toBe(0);
  expect(
    stdout
      .replace(/^\d+ +/gm, "N ")
      .split("\n")
      .slice(0, 10),
  ).toEqual([
    "Test sample Allowed",
    "Histogram (3 states)",
    ...SB_STATES.slice(1).map((state) => `N :>${state}`),
    "No",
    "",
    "Witnesses",
    "Positive: 0, Negative: 500",
    "Condition exists (0:r0=0 /\\ 1:r0=0) is NOT validated",
  ]);
  expect(stdout).toContain("Observation sample Never 0 500");
  expect(stdout).toMatch(/Test sample Forbidden\n.*\*>1:r0=1;\nNo\n.*Flag data-race/s);
  expect((await snarl(args, { cwd })).stdout).toBe(stdout);
});

test.each([
  [["--model", "arm"], "sc, tso, weak"],
  [["--runs", "0"], "whole number"],
  [[], "gone.litmus"],
])("%j exits with 2 and the cause", async (flags, cause) => {
  const result = await snarl(["litmus", "gone.litmus", ...flags], { cwd: testFolder() });
  expect(result).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(cause) });
});
