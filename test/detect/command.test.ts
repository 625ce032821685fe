import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { snarlFuzz, snarlJson, testFolder } from "../support/cli.js";

const SOURCE = readFileSync(new URL("fixtures/three-bugs.c", import.meta.url), "utf8");

async function fuzz(source: string, suppressions = "") {
  const cwd = testFolder();
  writeFileSync(join(cwd, "bugs.c"), source);
  writeFileSync(join(cwd, "benign.txt"), suppressions);
  const { code, json } = await snarlFuzz(["bugs.c", "--runs", "3000", "--suppressions", "benign.txt"], { cwd });
  return { cwd, code, crashes: json.crashes.toSorted((a, b) => a.kind.localeCompare(b.kind)) };
}

it("makes one entry of each bug, which replays and keeps its id when lines move", async () => {
  const { cwd, code, crashes } = await fuzz(SOURCE);
  expect(code).toBe(77);
  expect(crashes.map(({ kind, evidence }) => `${evidence} ${kind}`)).toEqual([
    "witnessed data-race",
    "predicted lock-order",
    "witnessed memory",
  ]);
  for (const { file, title } of crashes) {
    expect((await snarlJson(["replay", file], { cwd })).json).toMatchObject({ reproduced: true, title });
  }
  const moved = await fuzz(`\n\n\n${SOURCE}`);
  expect(moved.crashes.map(({ id }) => id)).toEqual(crashes.map(({ id }) => id));
});

it("passes over what is suppressed, and nothing else", async () => {
  const some = await fuzz(SOURCE, "race:^count$\ndeadlock:left\n");
  expect([some.code, some.crashes.map(({ kind }) => kind)]).toEqual([77, ["memory"]]);
  const all = await fuzz(SOURCE, "race:twice\ndeadlock:turn\nmemory:retire\n");
  expect([all.code, all.crashes]).toEqual([0, []]);
});
