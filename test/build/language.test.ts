import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, it } from "vitest";
import { OPTIMIZATION_LEVELS } from "../../src/build/project.js";
import { buildSource } from "../support/build.js";
import { testFolder } from "../support/cli.js";
import { runMany } from "../support/machine.js";
import { buildFolder, titles } from "./support.js";

const ODD = join(import.meta.dirname, "odd");
const hasGcc = process.platform === "linux" && spawnSync("gcc", ["--version"]).status === 0;

it.each(["0", "2"])("runs odd C to its end at -O%s", async (optimization) => {
  const { module } = await buildFolder(ODD, { optimization, defines: ["AT_THE_END=assert(0)"] });
  expect(titles(module)).toEqual(["assertion failed in main: 0"]);
});

it.skipIf(!hasGcc)("expects of that C what gcc does", () => {
  const program = join(testFolder(), "odd");
  const flags = ["-w", "-std=gnu11", "-fpermissive", "-fcommon", "-DAT_THE_END=return 42", "-o", program];
  const compiled = spawnSync("gcc", [...flags, "odd.c", "other.c", "-lm", "-latomic"], { cwd: ODD, encoding: "utf8" });
  expect(compiled.status, compiled.stderr).toBe(0);
  expect(spawnSync(program).status).toBe(42);
});

const OLD_C = `#include <snarl.h>
static count, guarded;
add(amount, where) int *where; { *where += amount; }
racy() { add(1, &count); return; }
safe() { snarl_lock(&guarded, 0); add(1, &guarded); snarl_unlock(&guarded, 0); }
SNARL_SYSCALL(racy, "racy()");
SNARL_SYSCALL(safe, "safe()");`;

it.each(OPTIMIZATION_LEVELS)("finds the race in K&R C at -O%s, and only that", async (optimization) => {
  const module = await buildSource(OLD_C, { optimization });
  expect(runMany(module, "safe | safe")).toEqual([]);
  expect(runMany(module, "racy | racy").map(({ title }) => title)).toEqual(["KCSAN: data-race in add / add"]);
});
