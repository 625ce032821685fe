import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { testFolder } from "../support/cli.js";
import { buildFolder, writeFiles } from "./support.js";

const FILES = {
  "a.c": "int b(void);\nint main(void) { return b(); }",
  "b.c": "#include <value.h>\nint b(void) { return VALUE; }",
  "early/none.h": "",
  "late/value.h": "#define VALUE 1",
  "snarl.json": { name: "project", includes: ["early", "late"] },
};
const EVERYTHING = ["compiling a.c", "compiling b.c", "linking"];

let cache;
beforeEach(() => {
  cache = testFolder();
  vi.stubEnv("SNARL_CACHE_DIR", cache);
});
afterEach(() => vi.unstubAllEnvs());

it("compiles only what a change touches", async () => {
  const folder = writeFiles(FILES);
  const after = async (files) => (await buildFolder(writeFiles(files, folder))).steps;
  expect(await after({})).toEqual(EVERYTHING);
  expect(await after(FILES)).toEqual([]);
  expect(await after({ "early/none.h": "#error" })).toEqual([]);
  expect(await after({ "a.c": `${FILES["a.c"]}\nint more;` })).toEqual(["compiling a.c", "linking"]);
  expect(await after({ "late/value.h": "#define VALUE 2" })).toEqual(["compiling b.c", "linking"]);
  expect(await after({ "late/value.h": FILES["late/value.h"] })).toEqual([]);
  // A new header hides the one that was read.
  expect(await after({ "early/value.h": "#define VALUE 3" })).toEqual(["compiling b.c", "linking"]);
  expect((await buildFolder(folder, { defines: ["X"] })).steps).toEqual(EVERYTHING);
});

it("builds the same module anywhere, with a cache that is damaged or cannot be written", async () => {
  const { module } = await buildFolder(writeFiles(FILES));
  const files = readdirSync(cache, { recursive: true })
    .map((name) => join(cache, name))
    .filter((path) => statSync(path).isFile());
  for (const [index, path] of files.entries()) writeFileSync(path, readFileSync(path).subarray(0, index % 2 ? -1 : 0));
  const repaired = await buildFolder(writeFiles(FILES));
  expect(repaired.steps).toEqual(EVERYTHING);
  expect((await buildFolder(writeFiles(FILES))).steps).toEqual([]);

  vi.stubEnv("SNARL_CACHE_DIR", join(files[0], "below a file"));
  const uncached = await buildFolder(writeFiles(FILES));
  expect(uncached.steps).toEqual(EVERYTHING);
  expect([repaired.module.hash, uncached.module.hash]).toEqual([module.hash, module.hash]);
});
