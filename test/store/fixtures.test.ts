import { cpSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { fuzz, replay } from "../../src/index.js";
import { SCHEMA_VERSION } from "../../src/store/schema.js";
import { idsOf, inStore } from "../campaign/shop.js";
import { testFolder } from "../support/cli.js";
import { DATABASES, EXAMPLES } from "./fixtures.js";

// Nothing here builds a target or depends on what a search finds: these files must work for ever.

test("there is a database of every schema version, and there are crash files", () => {
  expect(DATABASES).toHaveLength(SCHEMA_VERSION);
  expect(EXAMPLES.length).toBeGreaterThan(2);
});

test.each(EXAMPLES.map((file) => [basename(file), file]))("%s replays as it was recorded", async (_, file) => {
  const { kind, title, trace_hash: traceHash } = JSON.parse(readFileSync(file, "utf8"));
  expect(await replay(file)).toMatchObject({ reproduced: true, kind, title, traceHash });
});

test.each(DATABASES.map((file) => [basename(file), file]))("%s opens, replays and resumes", async (name, file) => {
  const folder = testFolder();
  const db = join(folder, name);
  cpSync(file, db);
  const { state, module, crashes } = inStore(
    folder,
    (store) => {
      const state = store.campaign();
      const crashes = store.crashes().map((row) => ({ ...row, traceHash: store.reproducer(row).traceHash }));
      return { state, module: store.module(state?.build ?? ""), crashes };
    },
    name,
  );
  expect(crashes.length).toBeGreaterThan(0);
  for (const { id, title, traceHash } of crashes) {
    expect(await replay(id, { db })).toMatchObject({ reproduced: true, title, traceHash });
  }
  const target = { name: module.info.name, module, root: folder, seeds: [], suppressions: [] };
  const resumed = await fuzz(target, { db, crashes: folder, runs: 100, workers: 1, seed: 1 });
  expect(resumed).toMatchObject({ build: state?.build, execs_done: (state?.execs ?? 0) + 100 });
  expect(resumed.corpus_count).toBeGreaterThan(0);
  expect(idsOf(resumed.crashes)).toEqual(expect.arrayContaining(idsOf(crashes)));
});
