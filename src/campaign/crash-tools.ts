import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../model/errors.js";
import type { Finding } from "../model/finding.js";
import type { Reproducer, TimelineEvent } from "../model/records.js";
import { encodeModule } from "../module/codec.js";
import { crashFileText, Store, StoreReader, withFileErrors, writeFileAtomically } from "../store/index.js";
import type { Crash } from "../store/read-crash-file.js";
import * as triage from "../triage/index.js";
import { DEFAULT_TIMEOUT_SECONDS } from "./settings.js";
import type { Target } from "./target.js";
import { withTimeLimit } from "./time-limit.js";

/** A crash, and where it was read from. */
export interface LoadedCrash extends Crash {
  source: { file: string } | { db: string };
}

export interface ReplayOptions {
  /** Where to look for an id. Default: every database in `corpus/`. */
  db?: string;
  /** Also tell the story of the run. */
  trace?: boolean;
  /** Default 60. */
  timeoutSeconds?: number;
}

export interface ReplayResult {
  id: string;
  /** The run went as it was recorded, and showed the same bug. */
  reproduced: boolean;
  /** The replay's own if it reproduced; otherwise only `kind` and `title`, as they were saved. */
  kind: Finding["kind"];
  title: string;
  finding: Finding | undefined;
  traceHash: string;
  /** Where and how it left the recorded run. */
  divergence: string | undefined;
  /** What the target printed. */
  output: string;
  /** The program of each run. */
  programs: string[];
  timeline: TimelineEvent[] | undefined;
}

export interface RetestResult {
  status: "still-fails" | "not-reproduced";
  executions: number;
  /** The bug as it is on the new build. */
  crash: Crash | undefined;
}

export const DEFAULT_RETEST_RUNS = 20_000;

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

export function withReader<T>(db: string, read: (store: StoreReader) => T): T {
  const store = StoreReader.open(db);
  try {
    return read(store);
  } finally {
    store.close();
  }
}

function crashIn(db: string, id: string): LoadedCrash | undefined {
  return withReader(db, (store) => {
    const row = store.crash(id);
    if (!row) return undefined;
    const reproducer = { ...store.reproducer(row), related: row.related };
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

/** Runs a saved crash again, exactly, on the module that is saved with it. */
export async function replay(crash: string | Crash, options: ReplayOptions = {}): Promise<ReplayResult> {
  const { id, module, reproducer } = typeof crash === "string" ? await loadCrash(crash, options.db) : crash;
  return withTimeLimit(options.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS, () => {
    const { reproduced, finding, traceHash, divergence, output } = triage.replay(module, reproducer);
    const { kind, title } = (reproduced && finding) || reproducer.finding;
    return {
      id,
      reproduced,
      kind,
      title,
      finding: reproduced ? finding : undefined,
      traceHash,
      divergence: reproduced ? undefined : (divergence ?? "the run ended without showing the bug"),
      output,
      programs: reproducer.runs.map((run) => run.program),
      timeline: options.trace && reproduced ? triage.timeline(module, reproducer) : undefined,
    };
  });
}

/** Looks for a crash's bug in another build: first by its saved decisions, then by searching around its program. */
export function retest(crash: Crash, target: Target, runs: number = DEFAULT_RETEST_RUNS): RetestResult {
  const { status, executions, reproducer } = triage.retest(target.module, crash.reproducer, runs);
  return { status, executions, crash: reproducer && { id: crash.id, module: target.module, reproducer } };
}

/** The same bug with the fewest tasks, calls, switches and stale reads. */
export async function minimize(crash: Crash, timeoutSeconds: number = DEFAULT_TIMEOUT_SECONDS): Promise<Crash> {
  const { finding, divergence } = await replay(crash, { timeoutSeconds });
  if (!finding) throw new UserError(`${crash.id} does not replay, so it cannot be minimised: ${divergence}`);
  const steps = triage.minimize(crash.module, { ...crash.reproducer, finding });
  for (;;) {
    const step: IteratorResult<void, Reproducer> = withTimeLimit(timeoutSeconds, () => steps.next());
    if (step.done) return { ...crash, reproducer: step.value };
  }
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
    writeCrash(row.file, crash);
    return row.file;
  } finally {
    store.close();
  }
}
