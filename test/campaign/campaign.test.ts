import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { build, type CampaignEvent, fuzz, replay, UserError } from "../../src/index.js";
import { snarl, snarlFuzz, snarlJson, testFolder } from "../support/cli.js";
import { ENOUGH, idsOf, inStore, SHOP, SHOP_BUGS, SLOW, warmCache, write } from "./shop.js";

beforeAll(warmCache);

describe("a campaign", () => {
  test("repeats exactly, down to its minimised crash files", async () => {
    const outcomes = [];
    for (const cwd of [testFolder(), testFolder()]) {
      const { code, json } = await snarlFuzz([SHOP, ...ENOUGH], { cwd });
      const files = json.crashes.map(({ file }) => readFileSync(join(cwd, file), "utf8"));
      const corpus = inStore(cwd, (store) => store.corpus().map(({ input }) => input));
      outcomes.push({ code, json: { ...json, execs_per_sec: 0, run_time: 0 }, files, corpus });
    }
    expect(outcomes[1]).toEqual(outcomes[0]);
    const [{ code, json, files }] = outcomes;
    expect(code).toBe(77);
    expect(json).toMatchObject({ seed: 1, execs_done: 600, lock_edges: 2 });
    expect(json.crashes).toHaveLength(SHOP_BUGS);
    expect(json.crashes.every(({ evidence }) => evidence === "witnessed")).toBe(true);
    expect(files.map((text) => JSON.parse(text).minimized)).toEqual([true, true, true]);
  });

  test("runs exactly --runs over its workers, and a resumed one adds to what is there", async () => {
    const cwd = testFolder();
    const first = await snarlFuzz([SHOP, "--runs", "2001", "--workers", "3"], { cwd });
    expect(first.json.execs_done).toBe(2001);
    expect(inStore(cwd, (store) => store.workers().reduce((sum, { execs }) => sum + execs, 0))).toBe(2001);
    const idle = await snarlFuzz([SHOP, "--runs", "0"], { cwd });
    expect(idle.code).toBe(77);
    expect(idle.json).toEqual({ ...first.json, execs_per_sec: 0, run_time: expect.any(Number) });
    const second = await snarlFuzz([SHOP, "--runs", "999"], { cwd });
    expect(second.json.execs_done).toBe(3000);
    expect(second.json.crashes.map(({ first_exec }) => first_exec)).toEqual(
      first.json.crashes.map((c) => c.first_exec),
    );
  });

  test("does not repeat itself when it is resumed with the same seed", async () => {
    const cwd = testFolder();
    await snarlFuzz([SHOP, "--runs", "0"], { cwd });
    const resumed = await snarlFuzz([SHOP, "--runs", "200"], { cwd });
    await snarlFuzz([SHOP, "--runs", "200", "--db", "fresh.db"], { cwd });
    const inputs = (db: string): string[] => inStore(cwd, (store) => store.corpus().map(({ input }) => input), db);
    expect(inputs(resumed.json.db)).not.toEqual(inputs("fresh.db"));
  });

  test("--stop-on-first stops at the execution that showed the bug, and still minimises it", async () => {
    const cwd = testFolder();
    const { code, json } = await snarlFuzz([SHOP, "--stop-on-first", "--error-exitcode", "5"], { cwd });
    expect(code).toBe(5);
    expect(json.crashes[0]).toMatchObject({ first_exec: json.execs_done, hits: 1 });
    expect(inStore(cwd, (store) => store.crashes()[0].minimized)).toBe(true);
    expect((await snarlFuzz([SHOP, "--stop-on-first"], { cwd })).code).toBe(77);
  });

  test("findings belong to a build and a model", async () => {
    const cwd = testFolder();
    const buggy = await snarlFuzz([SHOP, ...ENOUGH], { cwd });
    const otherModel = await snarlFuzz([SHOP, "--runs", "0", "--model", "sc", "--db", "corpus/shop.db"], { cwd });
    expect(inStore(cwd, (store) => store.crashes().map(({ model }) => model))).toEqual(
      otherModel.json.crashes.map(() => "sc"),
    );

    const fixed = await snarlFuzz([SHOP, "-D", "FIXED", ...ENOUGH], { cwd });
    expect(fixed).toMatchObject({ code: 0, json: { crashes: [], lock_edges: 1 } });
    const old = inStore(cwd, (store) => store.allCrashes().filter(({ model }) => model === "weak"));
    expect(old.map(({ status }) => status)).toEqual(new Array(SHOP_BUGS).fill("not-reproduced"));
    expect((await snarlJson(["crashes"], { cwd })).json).toEqual([]);
    expect((await snarl(["replay", old[0].id], { cwd })).code).toBe(77);

    const back = await snarlFuzz([SHOP, "--runs", "0"], { cwd });
    expect(idsOf(back.json.crashes)).toEqual(idsOf(buggy.json.crashes));
  });

  test("carries on when a call is taken away", async () => {
    const cwd = testFolder();
    write(cwd, "corpus/shop/mixed.prog", "task 0:\n  pay(7)\n  refund(7)\n  pay(6)\n");
    const before = await snarlFuzz([SHOP, ...ENOUGH], { cwd });
    const after = await snarlFuzz([SHOP, "-D", "NO_REFUND", "--runs", "0"], { cwd });
    expect(after.stderr).toMatch(/mixed\.prog:3.*refund/);
    expect(idsOf(after.json.crashes)).toEqual(idsOf(before.json.crashes.filter(({ kind }) => kind !== "assertion")));
    inStore(cwd, (store) => {
      const programs = store
        .corpus()
        .map(({ program }) => program)
        .join("");
      expect(programs).toContain("audit");
      expect(programs).not.toContain("refund");
      const old = store.allCrashes().filter(({ build }) => build === before.json.build);
      expect(old.map(({ kind, status }) => (kind === "assertion") === (status === "not-reproduced"))).toEqual([
        true,
        true,
        true,
      ]);
      expect(old.filter(({ status }) => status === "still-fails")).toHaveLength(2);
    });
  });

  test("a suppressed bug does not count, whenever it was found", async () => {
    const cwd = testFolder();
    const all = write(cwd, "all.supp", "race:sys_visit\ndeadlock:*\nassertion:sys_refund\n");
    const race = write(cwd, "race.supp", "race:sys_visit\n");
    expect((await snarlFuzz([SHOP, ...ENOUGH, "--suppressions", all, "--stop-on-first"], { cwd })).code).toBe(0);
    expect((await snarlFuzz([SHOP, ...ENOUGH], { cwd })).json.crashes).toHaveLength(SHOP_BUGS);
    const { json } = await snarlFuzz([SHOP, "--runs", "100", "--suppressions", race], { cwd });
    expect(json.crashes.map(({ kind }) => kind)).not.toContain("data-race");
    expect(json.crashes).toHaveLength(SHOP_BUGS - 1);
  });

  test("takes seeds once, and writes again a crash file that is missing", async () => {
    const cwd = testFolder();
    write(cwd, "corpus/shop/overdraw.prog", "task 0:\r\n  pay(1)\r\n  refund(9)\r\n");
    const { json } = await snarlFuzz([SHOP, "--runs", "0"], { cwd });
    expect(json.crashes).toMatchObject([{ kind: "assertion", first_exec: 1 }]);
    rmSync(join(cwd, "crashes"), { recursive: true });
    expect((await snarlFuzz([SHOP, "--runs", "0"], { cwd })).json.corpus_count).toBe(json.corpus_count);
    expect(readdirSync(join(cwd, "crashes/shop"))).toEqual([`${json.crashes[0].id}.json`]);
  });

  test("a race and the assertion that it breaks name each other, in the list and in their files", async () => {
    const cwd = testFolder();
    const { json } = await snarlFuzz(["lost-increment", ...ENOUGH], { cwd });
    expect(json.crashes.map(({ kind }) => kind).sort()).toEqual(["assertion", "data-race"]);
    for (const [at, { file, related }] of json.crashes.entries()) {
      expect(related).toEqual([json.crashes[1 - at].id]);
      expect(JSON.parse(readFileSync(join(cwd, file), "utf8")).related).toEqual(related);
    }
  });

  test("warns when executions hit the step limit", async () => {
    const { code, json, stderr } = await snarlFuzz([SLOW, "--runs", "300", "--max-steps", "1000"], {
      cwd: testFolder(),
    });
    expect(code).toBe(0);
    expect(json.step_limit_hits).toBeGreaterThan(0);
    expect(stderr).toMatch(/warning: .*1,000 steps.*--max-steps/);
  });
});

describe("the library", () => {
  test("builds, fuzzes and replays, and announces only what is saved", async () => {
    const folder = testFolder();
    const announced: { inDatabase: boolean; onDisk: boolean }[] = [];
    const onEvent = (event: CampaignEvent): void => {
      if (event.type !== "crash") return;
      const inDatabase = inStore(folder, (store) => store.crash(event.crash.id) !== undefined, "api.db");
      announced.push({ inDatabase, onDisk: existsSync(event.crash.file) });
    };
    const places = { db: join(folder, "api.db"), crashes: folder };
    const result = await fuzz(await build(SHOP), { ...places, runs: 600, workers: 1, seed: 2, onEvent });
    expect(announced.length).toBeGreaterThanOrEqual(SHOP_BUGS);
    expect(announced.every(({ inDatabase, onDisk }) => inDatabase && onDisk)).toBe(true);
    for (const { file, title } of result.crashes) expect(await replay(file)).toMatchObject({ reproduced: true, title });
  });

  test("refuses options that are out of range", async () => {
    const target = await build(SHOP);
    for (const options of [{ workers: 0 }, { cpus: 1.5 }, { seconds: -1 }, { model: "arm" as "sc" }]) {
      await expect(fuzz(target, options)).rejects.toThrow(UserError);
    }
  });
});
