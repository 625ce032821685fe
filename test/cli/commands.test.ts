import { execSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { CrashSummary, FuzzResult } from "../../src/index.js";
import { ENOUGH, inStore, SHOP, SHOP_BUGS, warmCache, write } from "../campaign/shop.js";
import { eventually, makeFolder, snarl, snarlFuzz, snarlJson, startSnarl, testFolder } from "../support/cli.js";

const cwd = makeFolder();
let campaign: FuzzResult;
let race: CrashSummary;
let raceFile: Record<string, unknown> & { runs: { program: string; decisions: number[] }[] };

beforeAll(async () => {
  await warmCache();
  campaign = (await snarlFuzz([SHOP, ...ENOUGH, "--sarif", "out/bugs.sarif", "--junit", "out/bugs.xml"], { cwd })).json;
  race = campaign.crashes.find(({ kind }) => kind === "data-race") as CrashSummary;
  raceFile = JSON.parse(readFileSync(join(cwd, race.file), "utf8"));
});
afterAll(() => rmSync(cwd, { recursive: true }));

describe("fuzz", () => {
  test("prints a replay command that works as it stands", async () => {
    const here = testFolder();
    const { stdout } = await snarl(["fuzz", SHOP, "--stop-on-first", "--workers", "1", "--crashes", "it's café"], {
      cwd: here,
    });
    const [, command] = /^Replay: (.*)$/m.exec(stdout) ?? [];
    expect(execSync(`${command} --error-exitcode 0`, { cwd: here, encoding: "utf8" })).toContain("Reproduced");
  });

  test("writes reports for CI", () => {
    expect(JSON.parse(readFileSync(join(cwd, "out/bugs.sarif"), "utf8")).runs[0].results).toHaveLength(SHOP_BUGS);
    expect(readFileSync(join(cwd, "out/bugs.xml"), "utf8")).toContain(`failures="${SHOP_BUGS}"`);
  });

  test("serves the dashboard alongside", async () => {
    const running = startSnarl(["fuzz", SHOP, "--workers", "1", "--serve", "--port", "0"], { cwd: testFolder() });
    const [url] = await eventually("it serves", () => /http:\/\/127\.0\.0\.1:\d+/.exec(running.output()));
    expect(await (await fetch(`${url}/metrics`)).text()).toContain("snarl_execs_total");
    running.process.kill("SIGTERM");
    expect([0, 77]).toContain((await running.done).code);
  });

  test("takes defaults from snarl.json, below the command line", async () => {
    const here = testFolder();
    cpSync(SHOP, join(here, "shop/shop.c"));
    const configure = (options: object): string => write(here, "shop/snarl.json", JSON.stringify({ options }));
    configure({ model: "tso", cpus: 3, detect: ["hb", "kasan"], "spurious-wakeups": false, heap: "1M", db: "own.db" });
    await snarlFuzz(["shop", "--runs", "1", "--cpus", "2"], { cwd: here });
    const expected = { model: "tso", cpus: 2, detect: ["kasan", "hb"], spuriousWakeups: false, heapBytes: 1 << 20 };
    expect(inStore(here, (store) => store.campaign()?.options, "shop/own.db")).toMatchObject(expected);
    for (const [options, message] of [
      [{ modle: "sc" }, /unknown option "modle"/],
      [{ model: "arm" }, /"model" is "arm"/],
    ] as const) {
      configure(options);
      expect(await snarl(["fuzz", "shop"], { cwd: here })).toMatchObject({
        code: 2,
        stderr: expect.stringMatching(message),
      });
    }
  });
});

test("colour is for terminals, and NO_COLOR has the last word", async () => {
  const isColoured = async (env: NodeJS.ProcessEnv): Promise<boolean> =>
    (await snarl(["replay", race.file, "--trace"], { cwd, env })).stdout.includes("\x1b[");
  expect(await isColoured({ FORCE_COLOR: "1" })).toBe(true);
  expect(await isColoured({ FORCE_COLOR: "1", NO_COLOR: "1" })).toBe(false);
});

describe("replay", () => {
  test("needs only the file, or an id, and gives the recorded hash", async () => {
    const elsewhere = testFolder();
    for (const { id, kind, title, file } of campaign.crashes) {
      const text = readFileSync(join(cwd, file), "utf8");
      const json = { reproduced: true, kind, title, trace_hash: JSON.parse(text).trace_hash };
      const copy = write(elsewhere, "copy.json", text);
      expect(await snarlJson(["replay", copy], { cwd: elsewhere })).toMatchObject({ code: 77, json });
      expect(await snarlJson(["replay", id, "--db", campaign.db], { cwd })).toMatchObject({ code: 77, json });
    }
  });

  test("tells the story", async () => {
    const { stdout } = await snarl(["replay", race.id, "--trace", "--perfetto", "out/trace.json"], { cwd });
    expect(stdout).toMatch(/cpu 0.*cpu 1/i);
    expect(stdout).toMatch(/shop\.c:\d+ +visitors\+\+;/);
    expect(JSON.parse(readFileSync(join(cwd, "out/trace.json"), "utf8")).traceEvents.length).toBeGreaterThan(2);
  });

  test.each([
    ["its decisions are gone", () => ({ runs: [{ ...raceFile.runs[0], decisions: [] }] })],
    ["its program is another", () => ({ runs: [{ ...raceFile.runs[0], program: "task 0:\n  audit()\n" }] })],
  ])("is neither a success nor a fix when %s", async (_, change) => {
    const file = write(cwd, "out/changed.json", JSON.stringify({ ...raceFile, ...change() }));
    const { code, json, stderr } = await snarlJson(["replay", file], { cwd });
    expect({ code, json }).toMatchObject({ code: 2, json: { reproduced: false, divergence: expect.any(String) } });
    expect(stderr).toContain("did not replay");
  });

  test("--target tells a fix from an unrelated edit", async () => {
    const on = (define: string) =>
      snarl(["replay", race.file, "--target", SHOP, "-D", define, "--runs", "500"], { cwd });
    expect(await on("NO_REFUND")).toMatchObject({ code: 77, stdout: expect.stringContaining("still fails") });
    expect(await on("FIXED")).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/not reproduced in \d+ executions/),
    });
  });
});

test("regress judges each crash of a folder", async () => {
  const on = (define: string, ...more: string[]) =>
    snarlJson<{ status: string }[]>(["regress", ...more, "--target", SHOP, "-D", define, "--runs", "500"], { cwd });
  const statuses = ({ code, json }: Awaited<ReturnType<typeof on>>) => [
    code,
    ...json.map(({ status }) => status).sort(),
  ];
  expect(statuses(await on("NO_REFUND"))).toEqual([77, "not-reproduced", "still-fails", "still-fails"]);
  expect(statuses(await on("FIXED", "crashes"))).toEqual([0, "not-reproduced", "not-reproduced", "not-reproduced"]);
  expect(statuses(await on("FIXED", race.file, write(cwd, "out/bad.json", "{}")))).toEqual([
    2,
    "error",
    "not-reproduced",
  ]);
});

test("minimize leaves a race as two calls, and keeps its title", async () => {
  const { json } = await snarlJson(["minimize", race.file, "-o", "out/small.json"], { cwd });
  expect(json).toMatchObject({ title: race.title, after: { calls: 2 } });
  expect((await snarl(["minimize", race.id], { cwd })).code).toBe(0);
  for (const file of ["out/small.json", race.file]) {
    expect((await snarlJson(["replay", file], { cwd })).json).toMatchObject({ reproduced: true, title: race.title });
  }
});

test("crashes and status agree with fuzz", async () => {
  const { crashes, execs_done, corpus_count, edges_found, lock_edges } = campaign;
  expect(await snarlJson(["crashes", "--db", campaign.db], { cwd })).toMatchObject({ code: 77, json: crashes });
  expect((await snarlJson(["status"], { cwd })).json).toMatchObject({
    execs_done,
    corpus_count,
    edges_found,
    lock_edges,
  });
  expect((await snarl(["crashes"], { cwd })).stdout).toContain(race.title);
});

test("a corpus goes out as text, comes in elsewhere, and shrinks without losing an edge", async () => {
  const here = testFolder();
  await snarl(["corpus", "export", join(here, "programs")], { cwd });
  const programs = readdirSync(join(here, "programs")).length;
  await snarlFuzz([SHOP, "--runs", "0"], { cwd: here });
  expect((await snarl(["corpus", "import", "programs"], { cwd: here })).stdout).toContain(`added ${programs};`);
  expect((await snarl(["corpus", "import", "programs"], { cwd: here })).stdout).toContain("added 0;");
  const whole = await snarlFuzz([SHOP, "--runs", "0"], { cwd: here });
  expect(whole.json.edges_found).toBeGreaterThan(campaign.edges_found / 2);
  await snarl(["corpus", "minimize"], { cwd: here });
  expect(inStore(here, (store) => store.corpus().length)).toBeLessThan(programs);
});

test.each([
  [["fuzz"], /give a target/],
  [["fuzz", "missing.c"], /missing\.c/],
  [["fuzz", SHOP, "--model", "arm"], /--model.*sc, tso, weak/],
  [["fuzz", SHOP, "--runs", "-5"], /--runs.*whole number/],
  [["fuzz", SHOP, "--time", "soon"], /--time.*90s/],
  [["fuzz", SHOP, "--detect", "kcsan,tsan"], /"tsan" is no detector/],
  [["fuzz", SHOP, "--rnus", "5"], /unknown option '--rnus'/],
  [["fuzz", SHOP, "--db", "."], /\.: is a folder/],
  [["fuzz", SHOP, "--db", "new.db", "--crashes", "bad.prog/x"], /bad\.prog is a file/],
  [["fuzz", SHOP, "--sarif", "bad.prog/x"], /bad\.prog is a file/],
  [["fuzz", SHOP, "--db", "new.db", "--seeds", "bad.prog"], /bad\.prog:2.*steal/],
  [["fuzz", SHOP, "--hub", "http://me:hunter2@127.0.0.1"], /--hub: expected nats/],
  [["fuzz", SHOP, "--hbu=nats://me:hunter2@127.0.0.1"], /unknown option '--hbu=nats:\/\/127/],
  [["replay", "missing.json"], /missing\.json: no such file/],
  [["replay", "00000000"], /no crash 00000000/],
  [["crashes", "--db", "missing.db"], /missing\.db: no such file/],
  [["crashes", "--db", "bad.prog"], /bad\.prog: not a Snarl database/],
])("%j exits 2 with the cause", async (args, message) => {
  write(cwd, "bad.prog", "task 0:\n  steal(1)\n");
  const { code, stdout, stderr } = await snarl(args, { cwd });
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at |hunter2/);
});
