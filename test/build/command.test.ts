import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { snarl, snarlFuzz, testFolder } from "../support/cli.js";
import { writeFiles } from "./support.js";

it("init writes a project that is clean, shows a bug when asked, and is never overwritten", async () => {
  const cwd = testFolder();
  expect((await snarl(["init", "my project"], { cwd })).stdout).toContain("snarl fuzz 'my project'");
  const harness = readFileSync(join(cwd, "my project/harness.c"), "utf8");
  expect(await snarlFuzz(["my project", "--runs", "300"], { cwd })).toMatchObject({ code: 0, json: { crashes: [] } });
  const buggy = await snarlFuzz(["my project", "-D", "BUG", "--runs", "2000", "--stop-on-first"], { cwd });
  expect(buggy.code).toBe(77);
  expect(buggy.json.crashes[0].title).toContain("sys_pop");

  writeFiles({ "my project/harness.c": `${harness}// mine\n` }, cwd);
  expect(await snarl(["init", "my project"], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("exists already"),
  });
  expect(readFileSync(join(cwd, "my project/harness.c"), "utf8")).toContain("// mine");
});

/** Makes any use of the toolchain fail: both tools are WebAssembly of several megabytes. */
const NO_TOOLCHAIN = `for (const name of ["Module", "instantiate"]) {
  const check = (args) => { if (args[0].byteLength > 2e6) throw new Error("the toolchain was loaded"); };
  WebAssembly[name] = new Proxy(WebAssembly[name], {
    construct: (target, args) => (check(args), new target(...args)),
    apply: (target, _, args) => (check(args), target(...args)),
  });
}`;

it("shares a cache between two builds at once, and then starts with no toolchain", async () => {
  const cwd = writeFiles({
    "p/a.c": "int main(void) { return 0; }",
    "p/snarl.json": { options: { runs: 7, db: "../from-config.db" } },
    "guard.mjs": NO_TOOLCHAIN,
  });
  const env = { SNARL_CACHE_DIR: testFolder() };
  const both = await Promise.all(
    ["1.db", "2.db"].map((db) => snarlFuzz(["p", "--db", db, "--runs", "3"], { cwd, env })),
  );
  expect(both.map(({ code, json }) => [code, json.execs_done])).toEqual([
    [0, 3],
    [0, 3],
  ]);

  const guarded = { cwd, env: { ...env, NODE_OPTIONS: `--import ${pathToFileURL(join(cwd, "guard.mjs"))}` } };
  expect((await snarlFuzz(["p"], guarded)).json).toMatchObject({
    execs_done: 7,
    db: expect.stringMatching(/^(?!.*p\/).*from-config.db$/),
  });
  expect((await snarl(["fuzz", "p", "-D", "NEW"], guarded)).stderr).toContain("the toolchain was loaded");
});

it.each([
  [["missing.c"], {}, "missing.c: no such file"],
  [["a.cpp"], { "a.cpp": "" }, "a.cpp: not a C file"],
  [["a.c", "-I", "nowhere"], { "a.c": "" }, "-I nowhere: no such folder"],
  [["a.c", "-O", "7"], { "a.c": "" }, "-O: 7 is no optimization level"],
  [["linux/llist"], {}, "name one with --linux DIR"],
  [["."], { "a.c": "", "snarl.json": { optoins: {} } }, 'snarl.json: unknown key "optoins"'],
  [["."], { "a.c": "", "snarl.json": { options: { cpu: 2 } } }, 'snarl.json: unknown option "cpu"'],
  [["."], { "a.c": "", "snarl.json": { options: { model: "x86" } } }, 'snarl.json: option "model" is "x86"'],
  [["a.c"], { "a.c": "int main(void)\n{ return x; }" }, "a.c:2:10: error: use of undeclared identifier 'x'"],
  [
    ["a.c"],
    { "a.c": '#include <snarl.h>\nlong f(long n) { return n; }\nSNARL_SYSCALL(f, "f(n: int[0:1)");' },
    "a.c:3: bad description",
  ],
])("fuzz %j exits 2 with the cause (%#)", async (args, files, message) => {
  const { code, stdout, stderr } = await snarl(["fuzz", ...args, "--runs", "1", "--json"], { cwd: writeFiles(files) });
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([code, stdout]).toEqual([2, ""]);
});
