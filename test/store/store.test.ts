import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { loadCrash } from "../../src/index.js";
import { DEFAULT_RUN_OPTIONS } from "../../src/model/options.js";
import { Store, StoreReader, withFileErrors } from "../../src/store/index.js";
import type { Crash } from "../../src/store/read-crash-file.js";
import { MIGRATIONS, migrate, SCHEMA_VERSION, schemaVersion } from "../../src/store/schema.js";
import { MAX_SERIES_POINTS } from "../../src/store/statistics-tables.js";
import { testFolder } from "../support/cli.js";
import { DATABASES, EXAMPLES } from "./fixtures.js";

let crash: Crash;
beforeAll(async () => {
  crash = await loadCrash(EXAMPLES[0]);
});

function begin(store: Store, hash = crash.module.hash): void {
  const module = { ...crash.module, hash };
  store.begin({ module, sourceRoot: "", options: DEFAULT_RUN_OPTIONS, strategy: "guided", seed: 1, command: "" });
}

function newStore(): Store {
  const store = Store.open(join(testFolder(), "test.db"));
  onTestFinished(() => store.close());
  begin(store);
  return store;
}

function firstVersion(): string {
  const path = join(testFolder(), "test.db");
  cpSync(DATABASES[0], path);
  return path;
}

function edit(path: string, sql: string): void {
  new Sqlite(path).exec(sql).close();
}

describe("a refused file is named and left untouched", () => {
  const cut = (length: number) => (path: string) => writeFileSync(path, readFileSync(path).subarray(0, length));
  test.each<[string, (path: string) => void, RegExp]>([
    ["text", (path) => writeFileSync(path, "my notes\n"), /not a Snarl database/],
    ["another program's", (path) => edit(path, "PRAGMA application_id = 0"), /not Snarl's/],
    ["newer", (path) => edit(path, `PRAGMA user_version = ${SCHEMA_VERSION + 1}`), /newer release/],
    ["cut in its header", cut(40), /cut off/],
    ["cut at a page", cut(8192), /cut off/],
    ["short of one byte", cut(-1), /cut off/],
  ])("%s", (_, spoil, message) => {
    const path = firstVersion();
    spoil(path);
    const before = readFileSync(path);
    for (const open of [Store.open, StoreReader.open]) {
      expect(() => open(path)).toThrow(message);
      expect(() => open(path)).toThrow(path);
    }
    expect(readFileSync(path).equals(before)).toBe(true);
    expect(readdirSync(join(path, ".."))).toEqual(["test.db"]);
  });
});

describe("migrations", () => {
  const next = [...MIGRATIONS, "ALTER TABLE crashes ADD COLUMN note TEXT NOT NULL DEFAULT 'none'"];

  test("take the first version to the schema that a new database gets", () => {
    const [old, fresh] = [new Sqlite(firstVersion()), new Sqlite(":memory:")];
    expect(schemaVersion(old)).toBe(1);
    const schemas = [old, fresh].map((db) => {
      migrate(db, next);
      return db.prepare("SELECT name, sql FROM sqlite_schema ORDER BY name").all();
    });
    expect(schemas[0]).toEqual(schemas[1]);
    expect(schemaVersion(old)).toBe(SCHEMA_VERSION + 1);
    expect(old.prepare("SELECT DISTINCT note FROM crashes").pluck().all()).toEqual(["none"]);
    old.close();
  });

  test("that fail leave the version that was there", () => {
    const db = new Sqlite(firstVersion());
    expect(() => migrate(db, [...next, "DROP TABLE nothing"])).toThrow();
    expect(schemaVersion(db)).toBe(1);
    expect(() => db.prepare("SELECT note FROM crashes")).toThrow(/no such column/);
    db.close();
  });
});

test("a full database is explained", () => {
  const db = new Sqlite(":memory:").exec("CREATE TABLE t (x); PRAGMA max_page_count = 2");
  const fill = (): unknown => db.exec("INSERT INTO t VALUES (zeroblob(100000))");
  expect(() => withFileErrors("some.db", fill)).toThrow(/^some\.db: the disk is full/);
});

test("the writer's lock ends with the writer", () => {
  const path = firstVersion();
  const first = Store.open(path);
  expect(() => Store.open(path)).toThrow(/in use by another snarl process/);
  first.close();
  Store.open(path).close();
  expect(readdirSync(join(path, ".."))).toEqual(["test.db"]);
});

test("the series spans a month in a bounded number of points, with no wide gap", () => {
  const store = newStore();
  let last = 0;
  store.transaction(() => {
    for (let runSeconds = 1; runSeconds < 30 * 86_400; runSeconds += Math.ceil(runSeconds / 1500)) {
      store.statisticsTables.addPoint({
        runSeconds,
        time: 0,
        execs: 0,
        execsPerSec: 0,
        edges: 0,
        corpus: 0,
        crashes: 0,
      });
      last = runSeconds;
    }
  });
  const times = store.series().map(({ runSeconds }) => runSeconds);
  expect(times.length).toBeLessThanOrEqual(MAX_SERIES_POINTS);
  expect([times[0], times.at(-1)]).toEqual([1, last]);
  expect(Math.max(...times.slice(1).map((time, index) => time - times[index]))).toBeLessThan(last / 50);
});

test("a bug that outlives a hundred builds does not keep them all, and a fixed one keeps its own", () => {
  const store = newStore();
  const add = (build: string, id: string): void =>
    store.crashTable.add({
      build,
      id,
      model: "weak",
      reproducer: crash.reproducer,
      firstExec: 1,
      file: "",
      suppressed: false,
      node: null,
    });
  add(crash.module.hash, "fixed");
  for (let build = 0; build < 100; build++) {
    begin(store, `build ${build}`);
    add(`build ${build}`, "lasting");
  }
  expect(store.builds()).toHaveLength(9);
  expect(store.crash("fixed")).toMatchObject({ build: crash.module.hash, status: "untested" });
  expect(statSync(store.path).size).toBeLessThan(20 * statSync(EXAMPLES[0]).size + (256 << 10));
});

test("the corpus has a bound, and loses its oldest to it", () => {
  const store = newStore();
  for (const input of ["a", "b", "a", "c"]) {
    store.corpusTables.add({ input, run: { program: "", decisions: [] }, origin: "seed", exec: 0, steps: 0 });
  }
  store.corpusTables.trim(2);
  expect(store.corpus().map(({ input }) => input)).toEqual(["b", "c"]);
});

test("an item that is queued again while it is being sent stays in the outbox", () => {
  const { hubTables } = newStore();
  hubTables.saveCursor("corpus", { epoch: "", sequence: 0 });
  hubTables.enqueue("crash", "3f9a1c2e");
  const [sending] = hubTables.outbox(10);
  hubTables.enqueue("crash", "3f9a1c2e");
  hubTables.markSent(sending);
  expect(hubTables.outbox(10)).toMatchObject([{ key: "3f9a1c2e" }]);
});
