import { expect, it } from "vitest";
import { buildFolder, refusal, titles, writeFiles } from "./support.js";

const UNDEFINED = `int f(int), g(void), fork(void), unused(void);
extern int v;
volatile int never;
int dead(void) { return unused(); }
static int h(void) { return never ? g() + fork() : f(1); }
int main(void) { return h() + f(2) + v; }`;

it("lists every undefined symbol that can be reached, with its users", async () => {
  const folder = writeFiles({ "a.c": UNDEFINED });
  expect((await refusal(folder, () => buildFolder(folder))).split("\n")).toEqual([
    "4 undefined symbols:",
    "  f, called by h (a.c:5), main (a.c:6)",
    "  fork, called by h (a.c:5)",
    "  g, called by h (a.c:5)",
    "  v, used by main (a.c:6)",
    expect.stringContaining("no processes"),
    expect.stringContaining("--stub-undefined"),
  ]);
});

it("makes stubs that fail by name only when they are reached", async () => {
  const folder = writeFiles({ "a.c": UNDEFINED });
  const run = async () => titles((await buildFolder(folder, { stubUndefined: true })).module);
  expect(await run()).toEqual(["BUG: undefined function f in h"]);
  writeFiles({ "f.c": "int f(int x) { return 0; }" }, folder);
  expect(await run()).toEqual([]);
});

it("lets another processor's assembly be, where nothing reaches it", async () => {
  const text = `register unsigned long stack asm("rsp");
int cycles(void) { int low; asm volatile("rdtsc" : "=a"(low) : : "edx"); return low + stack; }
int main(void) { int zero = 0; asm volatile("" : "+r"(zero) : : "memory"); return zero ? *(volatile int *)0 : 0; }`;
  expect(titles((await buildFolder(writeFiles({ "a.c": text }))).module)).toEqual([]);
});

const ADVICE = "#ifdef __SNARL__";

it.each([
  [
    "assembly",
    {
      "a.c": '#include "cpu.h"\nint main(void) { int x;\nasm("rdtsc" : "=a"(x)); relax(); return x; }',
      "cpu.h": '\nstatic inline void relax(void) { asm volatile("pause"); }',
    },
    ["a.c:3: inline assembly in main", "cpu.h:2: inline assembly in relax", ADVICE],
  ],
  ["asm goto", { "a.c": 'int main(void) { asm goto("jmp %l0" :::: out); out: return 0; }' }, ["a.c:1: inline", ADVICE]],
  [
    "assembly behind a macro",
    { "a.c": '#define RUN(...) asm(__VA_ARGS__)\nint main(void) { int x; RUN("rdtsc" : "=a"(x)); }' },
    ["a.c:2:", ADVICE],
  ],
  ["a syntax error", { "a.c": '#include "b.h"\n', "b.h": "\nint x\nint y;" }, ["b.h:2:6: error: expected ';'"]],
  ["a missing header", { "a.c": '#include "b.h"\n' }, ["a.c:1:10:", "holds b.h with -I DIR"]],
  ["a kernel's header", { "a.c": "#include <linux/skbuff.h>\n" }, ["--linux DIR"]],
  ["endless includes", { "a.c": '#include "a.c"\n' }, ["nested too deeply"]],
  ["64-bit code", { "a.c": '_Static_assert(sizeof(long) == 8, "");' }, ["a.c:1:", "32-bit"]],
  ["an empty file", { "a.c": "" }, ["a.c: the target has no entry point"]],
  [
    "two definitions",
    { "a.c": "int f(void) { return 0; } int main(void) {}", "b.c": "\nint f(void) { return 1; }" },
    ["b.c:2: f is already defined at a.c:1"],
  ],
  [
    "an entry point that takes a float",
    { "a.c": '#include <snarl.h>\nlong f(float x) { return 0; }\nSNARL_SYSCALL(f, "f(x: int[0:1])");' },
    ["a.c:3: f cannot be an entry point"],
  ],
  [
    "an entry point with no body",
    { "a.c": '#include <snarl.h>\nlong f(void);\nSNARL_SYSCALL(f, "f()");' },
    ["f, used by an entry point (a.c:3)"],
  ],
])("refuses %s, and says where", async (_, files, parts) => {
  const folder = writeFiles(files);
  const message = await refusal(folder, () => buildFolder(folder));
  for (const part of parts) expect(message).toContain(part);
});
