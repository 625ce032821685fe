import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { buildSource } from "../support/build.js";
import { snarlJson, testFolder } from "../support/cli.js";
import { runMany } from "../support/machine.js";

const REGISTERS = Array.from({ length: 60 }, (_, i) => i);
const SOURCE = `#include <snarl.h>
static volatile int table[64], sink;
static int narrow(int depth) { if (!depth) return sink++; int below = narrow(depth - 1); sink = below; return below + 1; }
static int wide(int depth)
{
	${REGISTERS.map((i) => `int v${i} = table[${i}];`).join(" ")}
	int below = depth ? wide(depth - 1) : sink++;
	return ${REGISTERS.map((i) => `(v${i} ^ below) * table[${i}]`).join(" + ")};
}
static long run(void) { return CALL; }
SNARL_SYSCALL(run, "run()");
`;

test.each([
  ["narrow(15000)", [], []],
  ["narrow(20000)", [], ["BUG: stack overflow in narrow"]],
  ["narrow(20000)", ["--stack", "4M", "--max-threads", "64"], []],
  ["wide(500)", ["--stack", "64K"], ["BUG: stack overflow in wide"]],
])("%s with %j gives %j, in a campaign and in its replay", async (call, flags, titles) => {
  const cwd = testFolder();
  writeFileSync(join(cwd, "deep.c"), SOURCE);
  const args = ["-D", `CALL=${call}`, "--detect", "none", "--runs", "25", "--seed", "1", "--workers", "1", ...flags];
  const { json } = await snarlJson(["fuzz", "deep.c", ...args], { cwd });
  expect(json.crashes.map(({ title }) => title)).toEqual(titles);
  for (const { file, title } of json.crashes)
    expect((await snarlJson(["replay", file], { cwd })).json).toMatchObject({ reproduced: true, title });
});

test.each([
  [4_000_000, []],
  [9_000_000, ["BUG: stack overflow in main"]],
])("a local array of %i bytes in main gives %j", async (size, titles) => {
  const module = await buildSource(`static char *volatile escaped;
int main(void) { char big[${size}]; escaped = big; escaped[0] = escaped[${size} - 1] = 1; return 0; }`);
  expect(runMany(module, "", { runs: 2 }).map(({ title }) => title)).toEqual(titles);
});
