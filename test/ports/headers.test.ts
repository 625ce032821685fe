import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sourceProject } from "../../src/build/index.js";
import { sourceJob } from "../../src/build/jobs.js";
import { SourceTree } from "../../src/build/source-tree.js";
import { runTool } from "../../src/build/toolchain/llvm.js";
import { PACKAGE_ROOT } from "../../src/util/paths.js";

const headersIn = (...folders: string[]): string[] =>
  folders.flatMap((folder) =>
    readdirSync(join(PACKAGE_ROOT, "include", folder), { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".h"))
      .map((name) => `${folder}/${name}`),
  );

/** `<linux/futex.h>` is for programs. */
const LINUX = headersIn("linux", "asm").filter((name) => name !== "linux/futex.h");
const BSD = headersIn("sys", "machine");
const LIBC =
  `assert ctype errno inttypes limits math pthread sched semaphore signal stdarg stdatomic stdbool stddef stdint
  stdio stdlib string strings sys/param sys/time sys/types threads time unistd`
    .split(/\s+/)
    .map((name) => `${name}.h`);

/** What the compiler says, with undeclared functions as errors: a build lets those pass, for old code's sake. */
function complaints(headers: string[], body = ""): string {
  const project = sourceProject("test", `${headers.map((name) => `#include <${name}>\n`).join("")}${body}`);
  const tree = new SourceTree(project);
  const job = sourceJob(tree, project, project.sources[0]);
  const flags = ["-cc1", "-triple", "wasm32-unknown-unknown", "-fgnuc-version=4.2.1", "-fsyntax-only", "-fno-builtin"];
  const files = { read: (path) => tree.read(path), identity: (path) => tree.identity(path) };
  return runTool(["clang", ...flags, "-nostdsysteminc", "-nobuiltininc", ...job.arguments, job.path], files).messages;
}

const BASICS =
  "u32 shared; bool use(void) { WRITE_ONCE(shared, 1); smp_mb(); return smp_load_acquire(&shared) == READ_ONCE(shared); }";

test("each Linux header compiles alone, and brings in the basics", () => {
  expect(LINUX.map((name) => complaints([name], BASICS)).join("")).toBe("");
});

test("each BSD header compiles alone", () => {
  expect(BSD.map((name) => complaints([name])).join("")).toBe("");
});

test.each([
  ["Linux", LINUX],
  ["BSD", BSD],
])("the %s headers compile before and after the C library's", (_, headers) => {
  expect(complaints([...headers, ...LIBC])).toBe("");
  expect(complaints([...LIBC, ...headers.toReversed()])).toBe("");
});

test("a missing header is noticed", () => {
  expect(complaints(["snarl.h"], BASICS)).toContain("error");
});
