import { symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { describe, expect, it } from "vitest";
import { resolveProject } from "../../src/build/index.js";
import { refusal, writeFiles } from "./support.js";

function resolved(files, flags = {}, targets = ["."]) {
  const folder = writeFiles(files);
  const project = resolveProject(
    targets.map((target) => join(folder, target)),
    typeof flags === "function" ? flags(folder) : flags,
  );
  const short = (path) => relative(folder, path);
  const sources = project.sources.map((source) => [
    short(source.path),
    [...source.includes.map((path) => `-I${short(path)}`), ...source.preludes.map(short), ...source.arguments].join(
      " ",
    ),
  ]);
  return { ...project, folder, sources: Object.fromEntries(sources) };
}

describe("snarl.json", () => {
  it("is optional: a folder is all its C files, but for hidden ones and CMake's", () => {
    const files = { "a.c": "", "sub/b.c": "", "b.h": "", ".git/c.c": "", "._a.c": "", "build/CMakeFiles/id.c": "" };
    expect(Object.keys(resolved(files).sources)).toEqual(["a.c", "sub/b.c"]);
  });

  it("takes patterns, comments and trailing commas", () => {
    const config = `{ // mine
      "name": "my/queue", "sources": ["harness.c", "src/**/*.c",], "exclude": "src/*_test.c", /* all but tests */
      "includes": ["include"], "defines": { "SIZE": 4, "DEBUG": true, "OFF": false, "URL": "a//b" },
      "optimization": "-O2", "options": { "maxSteps": 9, "--cpus": 2 },
    }`;
    const files = {
      "harness.c": "",
      "main.c": "",
      "src/q.c": "",
      "src/q_test.c": "",
      "src/x/y.c": "",
      "include/q.h": "",
    };
    const flags = "-Iinclude -DSIZE=4 -DDEBUG -DURL=a//b";
    const project = resolved({ ...files, "snarl.json": config });
    expect(project.sources).toEqual({ "harness.c": flags, "src/q.c": flags, "src/x/y.c": flags });
    expect(project).toMatchObject({ name: "my_queue", optimization: "2", options: { "max-steps": 9, cpus: 2 } });
  });

  it("may have another name, which the target then takes", () => {
    const project = resolved({ "a.c": "", "b.c": "", "queue.json": { sources: "b.c" } }, {}, ["queue.json"]);
    expect([project.name, Object.keys(project.sources)]).toEqual(["queue", ["b.c"]]);
  });

  it("gives way to the command line", () => {
    const files = { "a.c": "", "snarl.json": { defines: ["N=1"], optimization: 2 } };
    const project = resolved(files, { defines: ["N=2"], optimization: "0" });
    expect(project).toMatchObject({ optimization: "0", sources: { "a.c": "-DN=1 -DN=2" } });
  });

  it("builds a file once, however it is named, and survives a loop of links", () => {
    const folder = writeFiles({ "a.c": "" });
    symlinkSync("a.c", join(folder, "b.c"));
    symlinkSync(".", join(folder, "loop"));
    expect(resolveProject([folder, join(folder, "a.c")]).sources).toHaveLength(1);
  });

  it.each([
    [{ source: [], Defines: [] }, 'snarl.json: unknown keys "source", "Defines".'],
    [{ sources: 3 }, 'snarl.json: "sources" must be a list of paths'],
    [{ sources: ["b.c"] }, 'snarl.json: "sources": no C file matches b.c'],
    [{ sources: ["<linux>/lib/llist.c"] }, "needs a kernel tree"],
    [{ exclude: ["*.c"] }, "snarl.json: no C files to build"],
    [{ includes: ["inc"] }, 'snarl.json: "includes": inc: no such folder'],
    [{ defines: ["1 x"] }, 'snarl.json: "defines": "1 x" is not NAME or NAME=VALUE'],
    [{ optimization: 9 }, "snarl.json: 9 is no optimization level"],
    [{ linux: "." }, 'snarl.json: "linux": .: not a Linux source tree'],
    [{ seeds: "s.prog" }, 'snarl.json: "seeds": s.prog: no such file or folder'],
    ["[]", "snarl.json: expected an object"],
    ["", "snarl.json:1: not valid JSON"],
    ['{\n"sources": ["a.c"]\n"name": "x" }', "snarl.json:3: not valid JSON"],
    ["{\n'sources': [] }", "snarl.json:2: not valid JSON"],
  ])("refuses %j", async (config, message) => {
    const folder = writeFiles({ "a.c": "", "snarl.json": config });
    expect(await refusal(folder, () => resolveProject([folder]))).toContain(message);
  });
});

describe("compile_commands.json", () => {
  const command = String.raw`/usr/bin/cc -march=native -m64 -O3 -pthread -std=c11 -funsigned-char -I../inc -isystem /usr/include
    -I "../my inc" -D__x86_64__ -DNAME=\"q\" -D 'PAIR=1 2' -Wp,-UOLD -include config.h @more.rsp -o q.o -c ../q.c`;
  const files = {
    "q.c": "",
    "r.c": "",
    "harness.c": "",
    "inc/config.h": "",
    "build/more.rsp": "-DMORE",
    "build/compile_commands.json": [
      { directory: ".", file: "../q.c", command },
      { directory: "..", file: "r.c", arguments: ["cc", "-DR", "-mthumb", "r.c"] },
    ],
  };
  const flags = '-Iinc -Imy inc inc/config.h -std=gnu11 -fno-signed-char -DNAME="q" -DPAIR=1 2 -UOLD -DMORE';

  it("gives each file its own flags without the machine's, and the harness those of the first", () => {
    expect(resolved(files).sources).toEqual({ "harness.c": flags, "q.c": flags, "r.c": "-DR" });
  });

  it("is not applied to an unrelated file beside it, unless it is named", () => {
    expect(resolved(files, {}, ["harness.c"]).sources).toEqual({ "harness.c": "" });
    const named = (folder) => ({ compileCommands: join(folder, "build") });
    expect(resolved(files, named, ["harness.c"]).sources).toEqual({ "harness.c": flags });
  });

  it("can be turned off", () => {
    expect(resolved({ ...files, "snarl.json": { compileCommands: false } }).sources["q.c"]).toBe("");
  });

  it.each([
    [{}, "compile_commands.json: expected a list of commands"],
    [[{ file: "a.c" }], 'compile_commands.json: entry 1 needs "file", and "command" or "arguments"'],
  ])("refuses %j", async (database, message) => {
    const folder = writeFiles({ "a.c": "", "compile_commands.json": database });
    expect(await refusal(folder, () => resolveProject([folder]))).toBe(message);
  });
});

it("turns on the options under which a kernel tree builds a file", () => {
  const tree = {
    "linux/include/linux/kconfig.h": "",
    "linux/Kbuild": "obj-y += lib/\nobj-$(CONFIG_NET) += net/\n",
    "linux/net/Makefile": "obj-$(CONFIG_A) += a/\nobj-$(CONFIG_OTHER) += other/\n",
    "linux/net/a/Makefile": "obj-$(CONFIG_WHOLE) += whole.o\nwhole-$(CONFIG_PART) := first.o \\\n\tpart.o\n",
    "linux/net/a/part.c": "",
    "linux/lib/Makefile": "obj-$(CONFIG_USER) += always.o\nlib-y += always.o\nobj-$(CONFIG_Q) += q.o\n",
    "linux/lib/always.c": "",
    "linux/lib/q.c": "",
  };
  const own = {
    "mine/harness.c": "#include <net/a/part.c>\n",
    "mine/snarl.json": { linux: "../linux", sources: ["harness.c", "<linux>/lib/*.c"] },
  };
  const { sources } = resolved({ ...tree, ...own }, {}, ["mine"]);
  expect(sources["mine/harness.c"]).toBe("-DCONFIG_A -DCONFIG_NET -DCONFIG_PART -DCONFIG_Q -DCONFIG_WHOLE");
  expect(Object.keys(sources)).toEqual(["mine/harness.c", "linux/lib/always.c", "linux/lib/q.c"]);
});
