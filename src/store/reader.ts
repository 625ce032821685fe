import type { Database, Statement } from "better-sqlite3";
import { UserError } from "../model/errors.js";
import type { Reproducer, SavedRun } from "../model/records.js";
import { decodeModule } from "../module/codec.js";
import type { TargetModule } from "../module/module.js";
import { crashFileText } from "./crash-file.js";
import { withFileErrors } from "./errors.js";
import { openForReading } from "./open.js";
import {
  type BuildRow,
  type CampaignState,
  type CorpusRow,
  type CrashKey,
  type CrashRow,
  crashSummary,
  type Incident,
  type ListedCrash,
  type NodeRow,
  nodeRow,
  QUIET_AFTER_MS,
  type SeriesPoint,
  type StoredLockFact,
  type WorkerRow,
  type YieldRow,
} from "./rows.js";

/** A row as SQLite gives it: JSON and booleans are still text and numbers. */
type Raw<Row, Json extends keyof Row, Flag extends keyof Row> = Omit<Row, Json | Flag> &
  Record<Json, string> &
  Record<Flag, number>;

const IS_CURRENT = "(c.build = campaign.build AND c.model = campaign.options ->> 'model')";
const CRASH_ROWS = `
  SELECT c.build, c.model, id, kind, title, evidence, first_exec, hits, file, causes, minimized, suppressed,
    found_at AS foundAt, node,
    CASE WHEN ${IS_CURRENT} THEN 'current'
      WHEN retest_build = campaign.build THEN retest_status ELSE 'untested' END AS status
  FROM crashes c, campaign`;
const CORPUS_ROWS = `
  SELECT id, build, program, input, origin, exec, steps, found_at AS foundAt FROM corpus`;

/** A campaign's database, read-only. It is safe beside a running campaign, and every call sees fresh data. */
export class StoreReader {
  private readonly statements = new Map<string, Statement>();
  private lastModule: TargetModule | undefined;

  protected constructor(
    readonly path: string,
    protected readonly db: Database,
  ) {}

  /** Throws a UserError for a file that is missing, cut off, newer or not Snarl's. */
  static open(path: string): StoreReader {
    return withFileErrors(path, () => new StoreReader(path, openForReading(path)));
  }

  close(): void {
    this.db.close();
  }

  /** Undefined until a campaign has begun in this database. */
  campaign(): CampaignState | undefined {
    const [row] = this.rows<Raw<CampaignState, "options" | "hub", "running">>(`
      SELECT name, build, node_id AS nodeId, options, strategy, seed, invocations, command, host, pid, running,
        created_at AS createdAt, started_at AS startedAt, updated_at AS updatedAt, last_find_at AS lastFindAt,
        execs, execs_per_sec AS execsPerSec, run_seconds AS runSeconds, step_limit_hits AS stepLimitHits,
        edges_found AS edgesFound, edges_total AS edgesTotal, coalesce(hub, 'null') AS hub,
        (SELECT max(found_at) FROM crashes c WHERE ${IS_CURRENT} AND NOT suppressed) AS lastCrashAt,
        (SELECT count(*) FROM corpus) AS corpusCount,
        favoured AS favouredCount,
        (SELECT count(*) FROM lock_facts WHERE is_edge) AS lockEdges
      FROM campaign JOIN builds ON hash = build`);
    if (!row) return undefined;
    const running = row.running === 1 && Date.now() - row.updatedAt < QUIET_AFTER_MS;
    return { ...row, running, options: JSON.parse(row.options), hub: JSON.parse(row.hub) };
  }

  /** The most recently used first. */
  builds(): BuildRow[] {
    return this.rows(
      "SELECT hash, name, source_root AS sourceRoot, first_used AS firstUsed FROM builds ORDER BY last_invocation DESC",
    );
  }

  moduleBytes(build: string): Uint8Array {
    const [row] = this.rows<{ module: Buffer }>("SELECT module FROM builds WHERE hash = ?", build);
    if (!row) throw new UserError(`${this.path}: holds no build ${build}`);
    return row.module;
  }

  module(build: string): TargetModule {
    if (this.lastModule?.hash !== build) this.lastModule = decodeModule(this.moduleBytes(build));
    return this.lastModule;
  }

  /** Those that count: unsuppressed, of the current build and model, in the order they were found. */
  crashes(): CrashRow[] {
    return this.crashRows(`WHERE ${IS_CURRENT} AND NOT suppressed ORDER BY c.rowid`);
  }

  /** The same, as `--json` lists them. */
  crashList(): ListedCrash[] {
    return this.crashes().map((row) => ({ ...crashSummary(row), related: this.related(row) }));
  }

  /** Suppressed ones and those of other builds and models too, the current first. An id may repeat. */
  allCrashes(): CrashRow[] {
    return this.crashRows(`ORDER BY ${IS_CURRENT} DESC, c.rowid`);
  }

  /** The current crash of that id, or else the latest; `where` narrows the choice. */
  crash(id: string, where: Partial<CrashKey> = {}): CrashRow | undefined {
    return this.crashRows(`WHERE id = ? ORDER BY ${IS_CURRENT} DESC, c.rowid DESC`, id).find(
      (row) => row.build === (where.build ?? row.build) && row.model === (where.model ?? row.model),
    );
  }

  /** The saved crashes that show in this one's run, or in whose run it shows. */
  related({ build, model, id }: CrashKey): string[] {
    const shows = (run: string, crash: string): string =>
      `EXISTS (SELECT 1 FROM json_each(${run}.related) WHERE instr(${crash}.aliases, value))`;
    const sql = `SELECT o.id FROM crashes c JOIN crashes o USING (build, model)
      WHERE build = ? AND model = ? AND c.id = ? AND o.id != c.id AND (${shows("c", "o")} OR ${shows("o", "c")})
      ORDER BY o.id`;
    return this.rows<{ id: string }>(sql, build, model, id).map((row) => row.id);
  }

  reproducer({ build, model, id }: CrashKey): Reproducer {
    const sql = "SELECT reproducer FROM crashes WHERE build = ? AND model = ? AND id = ?";
    const [row] = this.rows<{ reproducer: string }>(sql, build, model, id);
    if (!row) throw new UserError(`${this.path}: holds no crash ${id}`);
    return JSON.parse(row.reproducer);
  }

  /** The self-contained file of a crash. */
  crashFileText(crash: CrashKey): string {
    const reproducer = { ...this.reproducer(crash), related: this.related(crash) };
    return crashFileText(crash.id, reproducer, this.moduleBytes(crash.build));
  }

  /** In the order they were found. */
  corpus(offset = 0, limit = -1): CorpusRow[] {
    return this.rows(`${CORPUS_ROWS} ORDER BY rowid LIMIT ? OFFSET ?`, limit, offset);
  }

  corpusEntry(id: string): CorpusRow | undefined {
    return this.rows<CorpusRow>(`${CORPUS_ROWS} WHERE id = ?`, id)[0];
  }

  /** Exact runs of the current build's corpus, the latest first. */
  corpusRuns(limit = -1): SavedRun[] {
    return this.rows<{ program: string; decisions: string }>(
      `SELECT program, decisions FROM corpus WHERE build = (SELECT build FROM campaign) AND decisions IS NOT NULL
       ORDER BY rowid DESC LIMIT ?`,
      limit,
    ).map(({ program, decisions }) => ({ program, decisions: JSON.parse(decisions) }));
  }

  /** One byte for each counter of the current build, not zero where it was hit. Empty before the first execution. */
  coverage(): Uint8Array {
    return this.rows<{ coverage: Buffer }>("SELECT coverage FROM campaign")[0]?.coverage ?? new Uint8Array();
  }

  /** The current build's lock graph, each fact with a run that shows it. */
  lockFacts(): StoredLockFact[] {
    return this.lockFactRows("ORDER BY rowid");
  }

  lockFact(key: string): StoredLockFact | undefined {
    return this.lockFactRows("WHERE key = ?", key)[0];
  }

  series(): SeriesPoint[] {
    return this.rows(`
      SELECT time, run_seconds AS runSeconds, execs, execs_per_sec AS execsPerSec, edges, corpus, crashes
      FROM series ORDER BY run_seconds`);
  }

  /** Those of the last invocation. */
  workers(): WorkerRow[] {
    return this.rows(`
      SELECT number AS "index", execs, execs_per_sec AS execsPerSec, restarts, last_seen AS lastSeen
      FROM workers ORDER BY number`);
  }

  /** The fleet as this node last heard of it, itself included. Empty without a hub. */
  nodes(): NodeRow[] {
    return this.rows<{ status: string; last_seen: number; quiet_at: number }>("SELECT * FROM nodes ORDER BY id").map(
      (row) => nodeRow(JSON.parse(row.status), row.last_seen, row.quiet_at),
    );
  }

  yields(): YieldRow[] {
    return this.rows("SELECT kind, name, execs, finds FROM yields ORDER BY kind, finds DESC, name");
  }

  incidents(): Incident[] {
    return this.rows("SELECT time, build, reason, input FROM incidents ORDER BY rowid");
  }

  protected rows<Row>(sql: string, ...values: unknown[]): Row[] {
    return withFileErrors(this.path, () => this.statement(sql).all(...values) as Row[]);
  }

  protected statement(sql: string): Statement {
    let statement = this.statements.get(sql);
    if (!statement) {
      statement = this.db.prepare(sql);
      this.statements.set(sql, statement);
    }
    return statement;
  }

  private crashRows(clause: string, ...values: unknown[]): CrashRow[] {
    return this.rows<Raw<CrashRow, "causes", "minimized" | "suppressed">>(`${CRASH_ROWS} ${clause}`, ...values).map(
      (row) => ({
        ...row,
        causes: JSON.parse(row.causes),
        minimized: row.minimized === 1,
        suppressed: row.suppressed === 1,
      }),
    );
  }

  private lockFactRows(clause: string, ...values: unknown[]): StoredLockFact[] {
    return this.rows<{ fact: string; run: string }>(`SELECT fact, run FROM lock_facts ${clause}`, ...values).map(
      (row) => ({ fact: JSON.parse(row.fact), run: JSON.parse(row.run) }),
    );
  }
}

export function withReader<T>(db: string, read: (store: StoreReader) => T): T {
  const store = StoreReader.open(db);
  try {
    return read(store);
  } finally {
    store.close();
  }
}

export function campaignOf(store: StoreReader): CampaignState {
  const state = store.campaign();
  if (!state) throw new UserError(`${store.path}: holds no campaign yet; start one with snarl fuzz`);
  return state;
}
