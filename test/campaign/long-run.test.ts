import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Worker } from "node:worker_threads";
import Sqlite from "better-sqlite3";
import { beforeAll, expect, test } from "vitest";
import { build, fuzz, replay } from "../../src/index.js";
import { CLI, eventually, type RunningCli, snarl, snarlFuzz, startSnarl, testFolder } from "../support/cli.js";
import { ENOUGH, idsOf, inStore, SHOP, SHOP_BUGS, SLOW, warmCache } from "./shop.js";

beforeAll(warmCache);

function startShop(cwd: string, ...flags: string[]): RunningCli {
  return startSnarl(["fuzz", SHOP, "--workers", "1", ...flags], { cwd });
}

function announced(output: string): string[] {
  return [...output.matchAll(/New bug (\w+)/g)].map(([, id]) => id);
}

function expectIntact(cwd: string): void {
  const db = new Sqlite(join(cwd, "corpus/shop.db"));
  expect(db.pragma("integrity_check", { simple: true })).toBe("ok");
  db.close();
}

test.each([/Fuzzing/, /New bug/, /(New bug.*){3}/s])("kill -9 after %s loses no announced crash", async (moment) => {
  const cwd = testFolder();
  const running = startShop(cwd);
  running.process.stdout?.on("data", () => moment.test(running.output()) && running.process.kill("SIGKILL"));
  const { stdout } = await running.done;
  expect(inStore(cwd, (store) => idsOf(store.crashes()))).toEqual(expect.arrayContaining(announced(stdout)));
  expectIntact(cwd);

  const { json } = await snarlFuzz([SHOP, ...ENOUGH], { cwd });
  expect(json.crashes).toHaveLength(SHOP_BUGS);
  expect(inStore(cwd, (store) => store.crashes().every(({ minimized }) => minimized))).toBe(true);
  for (const { file } of json.crashes) expect((await replay(join(cwd, file))).reproduced).toBe(true);
});

test("a second process is refused by name, readers are not, and Ctrl-C saves and sums up", async () => {
  const cwd = testFolder();
  const running = startShop(cwd);
  await eventually("statistics are saved", () => /execs \d+/.test(running.output()) && announced(running.output())[0]);
  const second = await snarl(["fuzz", SHOP, "--runs", "1"], { cwd });
  expect(second.code).toBe(2);
  expect(second.stderr).toContain("corpus/shop.db: in use by another snarl process");
  expect((await snarl(["status"], { cwd })).stdout).toContain(`running as pid ${running.process.pid}`);

  running.process.kill("SIGINT");
  const { code, stdout } = await running.done;
  expect(code).toBe(77);
  const state = inStore(cwd, (store) => store.campaign());
  expect(state?.running).toBe(false);
  expect(stdout).toContain(`${state?.execs.toLocaleString("en-US")} executions in`);
  expect(stdout).not.toContain("\x1b");
});

test("a database that another program locks ends the campaign with a clear error", async () => {
  const cwd = testFolder();
  const running = startShop(cwd);
  await eventually("a bug is announced", () => announced(running.output())[0]);
  const intruder = new Sqlite(join(cwd, "corpus/shop.db"), { timeout: 60_000 });
  intruder.exec("BEGIN EXCLUSIVE");
  const { code, stdout, stderr } = await running.done;
  intruder.close();
  expect(code).toBe(2);
  expect(stderr).toMatch(/^error: corpus\/shop\.db: the database is locked by another program[^\n]*\n$/);
  expect(inStore(cwd, (store) => idsOf(store.crashes()))).toEqual(expect.arrayContaining(announced(stdout)));
});

test("a disk that takes no more gives a clear error and damages nothing", async () => {
  const cwd = testFolder();
  // In blocks of 512 bytes: room for a new database, but not for its log to grow.
  const script = `ulimit -f 500; exec "$@"`;
  const args = ["-c", script, "sh", process.execPath, CLI, "fuzz", SHOP, "--workers", "1"];
  const { status, stdout, stderr } = spawnSync("sh", args, { cwd, encoding: "utf8", timeout: 120_000 });
  expect(status).toBe(2);
  expect(stderr).toMatch(/^error: corpus\/shop\.db: .*full[^\n]*\n$/);
  expectIntact(cwd);
  expect(inStore(cwd, (store) => idsOf(store.crashes()))).toEqual(expect.arrayContaining(announced(stdout)));
  expect((await snarlFuzz([SHOP, ...ENOUGH], { cwd })).json.crashes).toHaveLength(SHOP_BUGS);
});

test("a worker that sticks is replaced, and its input is kept", async () => {
  const cwd = testFolder();
  const flags = ["--workers", "1", "--seed", "1", "--max-steps", "2e9", "--timeout", "2s"];
  const running = startSnarl(["fuzz", SLOW, ...flags], { cwd });
  await eventually("the worker is replaced", () => running.output().includes("worker 0 is replaced"));
  running.process.kill("SIGINT");
  expect((await running.done).code).toBe(0);
  const stuck = join(cwd, "crashes/slow/stuck");
  expect(
    readdirSync(stuck)
      .map((name) => readFileSync(join(stuck, name), "utf8"))
      .join(),
  ).toMatch(/work\((13|0xd)\)/);
  inStore(
    cwd,
    (store) => {
      expect(store.workers()[0].restarts).toBeGreaterThan(0);
      expect(store.incidents()[0].reason).toContain("more than 2 s");
    },
    "corpus/slow.db",
  );
});

test("a worker that dies is replaced, and the budget is still met exactly", async () => {
  const folder = testFolder();
  const target = await build(SHOP);
  const threads: Worker[] = [];
  const note = (thread: Worker): number => threads.push(thread);
  process.on("worker", note);
  const result = await fuzz(target, {
    db: join(folder, "corpus/shop.db"),
    crashes: folder,
    workers: 1,
    runs: 20_000,
    onEvent: (event) => void (event.type === "crash" && threads[0].terminate()),
  }).finally(() => process.off("worker", note));
  expect(result.execs_done).toBe(20_000);
  expect(result.crashes).toHaveLength(SHOP_BUGS);
  expect(inStore(folder, (store) => store.workers())).toMatchObject([{ restarts: 1, execs: 20_000 }]);
});
