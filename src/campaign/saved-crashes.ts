import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../model/errors.js";
import { encodeModule } from "../module/codec.js";
import { crashFileText, Store, withFileErrors, withReader, writeFileAtomically } from "../store/index.js";
import type { Crash } from "../store/read-crash-file.js";

/** A crash, and where it was read from. */
export interface LoadedCrash extends Crash {
  source: { file: string } | { db: string };
}

function databasesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  const names = withFileErrors(folder, () => readdirSync(folder)).filter((name) => name.endsWith(".db"));
  return names.sort().map((name) => join(folder, name));
}

/** The database to use when none is named: the only one in `corpus/`. */
export function soleDatabase(): string {
  const found = databasesIn("corpus");
  if (found.length === 1) return found[0];
  const choice = found.length > 0 ? `one of ${found.join(", ")}` : "there is none in corpus/";
  throw new UserError(`name the campaign with --db FILE: ${choice}`);
}

function crashIn(db: string, id: string): LoadedCrash | undefined {
  return withReader(db, (store) => {
    const row = store.crash(id);
    if (!row) return undefined;
    const reproducer = { ...store.reproducer(row), related: store.related(row) };
    return { id, module: store.module(row.build), reproducer, source: { db } };
  });
}

/** Reads a crash file, or finds an id in `db`, or else in the databases of `corpus/` and the folders of `crashes/`. */
export async function loadCrash(fileOrId: string, db?: string): Promise<LoadedCrash> {
  const fromFile = async (file: string): Promise<LoadedCrash> => {
    const { readCrashFile } = await import("../store/read-crash-file.js");
    return { ...readCrashFile(file), source: { file } };
  };
  if (existsSync(fileOrId) || !/^[0-9a-f]+$/.test(fileOrId)) return fromFile(fileOrId);
  for (const candidate of db ? [db] : databasesIn("corpus")) {
    const crash = crashIn(candidate, fileOrId);
    if (crash) return crash;
  }
  if (db) throw new UserError(`${db}: holds no crash ${fileOrId}`);
  const file = existsSync("crashes") && crashFilesIn(["crashes"]).find((path) => path.endsWith(`${fileOrId}.json`));
  if (file) return fromFile(file);
  throw new UserError(`no crash ${fileOrId} in corpus/ or crashes/; give its file, or its database with --db`);
}

/** The files themselves, and the `.json` files at any depth in the folders. */
export function crashFilesIn(paths: readonly string[]): string[] {
  return paths.flatMap((path) =>
    withFileErrors(path, () => {
      if (!statSync(path).isDirectory()) return [path];
      const names = readdirSync(path, { recursive: true, encoding: "utf8" });
      return names
        .filter((name) => name.endsWith(".json"))
        .sort()
        .map((name) => join(path, name));
    }),
  );
}

export function writeCrash(file: string, { id, reproducer, module }: Crash): void {
  writeFileAtomically(file, crashFileText(id, reproducer, encodeModule(module)));
}

/** Replaces a crash's row and then its file, whose path it returns. */
export function replaceCrash(db: string, crash: Crash): string {
  const store = Store.open(db);
  try {
    const row = store.crash(crash.id, { build: crash.module.hash, model: crash.reproducer.options.model });
    if (!row) throw new UserError(`${db}: holds no crash ${crash.id}`);
    store.durably(() => store.crashTable.replaceReproducer(row, crash.reproducer));
    writeFileAtomically(row.file, store.crashFileText(row));
    return row.file;
  } finally {
    store.close();
  }
}
