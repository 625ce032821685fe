import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import type { Database } from "better-sqlite3";
import { UserError } from "../model/errors.js";
import type { RunOptions, StrategyName } from "../model/options.js";
import { encodeModule } from "../module/codec.js";
import type { TargetModule } from "../module/module.js";
import { CorpusTables } from "./corpus-tables.js";
import { CrashTable } from "./crash-table.js";
import { withFileErrors } from "./errors.js";
import { HubTables } from "./hub-tables.js";
import { checkWritable, openForWriting, takeWriterLock } from "./open.js";
import { StoreReader } from "./reader.js";
import type { CampaignState } from "./rows.js";
import type { Sql } from "./sql.js";
import { StatisticsTables } from "./statistics-tables.js";

/** What an invocation fuzzes, and how. */
export interface Invocation {
  module: TargetModule;
  sourceRoot: string;
  options: RunOptions;
  strategy: StrategyName;
  seed: number;
  /** Must hold no secret. */
  command: string;
}

/** Older builds keep only the crashes that no later build has. */
const RECENT_BUILDS = 8;

function describeWriter(path: string): string {
  try {
    const reader = StoreReader.open(path);
    const campaign = reader.campaign();
    reader.close();
    return campaign?.running ? ` (pid ${campaign.pid} on ${campaign.host})` : "";
  } catch {
    return "";
  }
}

/** A campaign's database, for its one writer. */
export class Store extends StoreReader {
  private readonly sql: Sql = {
    rows: (sql, ...values) => this.rows(sql, ...values),
    run: (sql, ...values) => withFileErrors(this.path, () => this.statement(sql).run(...values).changes),
  };
  readonly corpusTables: CorpusTables = new CorpusTables(this.sql);
  readonly crashTable: CrashTable = new CrashTable(this.sql);
  readonly statisticsTables: StatisticsTables = new StatisticsTables(this.sql);
  readonly hubTables: HubTables = new HubTables(this.sql);

  private constructor(
    path: string,
    db: Database,
    private readonly lock: { release(): void },
  ) {
    super(path, db);
  }

  /** Creates or migrates the database. Refuses one that another process is writing. */
  static override open(path: string): Store {
    return withFileErrors(path, () => {
      checkWritable(path);
      const lock = takeWriterLock(path);
      if (!lock) {
        throw new UserError(
          `${path}: in use by another snarl process${describeWriter(path)}. Stop it, or give this one its own --db`,
        );
      }
      try {
        return new Store(path, openForWriting(path), lock);
      } catch (error) {
        lock.release();
        throw error;
      }
    });
  }

  override close(): void {
    super.close();
    this.lock.release();
  }

  /** All of `action`'s writes or none. They survive the death of the process. */
  transaction<T>(action: () => T): T {
    return withFileErrors(this.path, () => this.db.transaction(action).immediate());
  }

  /** A transaction that also survives a loss of power, at the price of waiting for the disk. */
  durably<T>(action: () => T): T {
    this.db.pragma("synchronous = FULL");
    try {
      return this.transaction(action);
    } finally {
      this.db.pragma("synchronous = NORMAL");
    }
  }

  /** Makes this the current build, and forgets what was true only of the last one. */
  begin(invocation: Invocation): CampaignState {
    const { module, options } = invocation;
    return this.transaction(() => {
      const previous = this.campaign();
      const values = {
        ...invocation,
        build: module.hash,
        name: module.info.name,
        options: JSON.stringify(options),
        invocations: (previous?.invocations ?? 0) + 1,
        edges: module.info.counters.locations.length,
        node: randomUUID(),
        host: hostname(),
        pid: process.pid,
        now: Date.now(),
      };
      const known = "UPDATE builds SET last_invocation = @invocations, source_root = @sourceRoot WHERE hash = @build";
      if (this.sql.run(known, values) === 0) {
        const insert = "INSERT INTO builds VALUES (@build, @name, @sourceRoot, @invocations, @now, ?)";
        this.sql.run(insert, values, encodeModule(module));
      }
      this.sql.run(
        `INSERT INTO campaign (only_row, node_id, build, options, strategy, seed, invocations, command, host, pid,
           running, created_at, started_at, updated_at, edges_total)
         VALUES (1, @node, @build, @options, @strategy, @seed, @invocations, @command, @host, @pid,
           1, @now, @now, @now, @edges)
         ON CONFLICT DO UPDATE SET build = @build, options = @options, strategy = @strategy, seed = @seed,
           invocations = @invocations, command = @command, host = @host, pid = @pid, running = 1,
           started_at = @now, updated_at = @now, edges_total = @edges, execs_per_sec = 0, hub = NULL`,
        values,
      );
      this.sql.run("DELETE FROM workers");
      const rebuilt = previous?.build !== module.hash;
      if (rebuilt) this.sql.run("UPDATE campaign SET coverage = x'', edges_found = 0");
      if (rebuilt || JSON.stringify(previous.options) !== values.options) {
        this.corpusTables.forgetRuns();
        this.hubTables.startOver();
        this.pruneBuilds();
      }
      return this.campaign() as CampaignState;
    });
  }

  end(): void {
    this.sql.run("UPDATE campaign SET running = 0, updated_at = ?", Date.now());
  }

  private pruneBuilds(): void {
    this.sql.run(
      `DELETE FROM crashes AS old
       WHERE build NOT IN (SELECT hash FROM builds ORDER BY last_invocation DESC LIMIT ?)
         AND EXISTS (SELECT 1 FROM crashes WHERE id = old.id AND model = old.model AND rowid > old.rowid)`,
      RECENT_BUILDS,
    );
    this.sql.run("DELETE FROM builds WHERE hash NOT IN (SELECT build FROM crashes UNION SELECT build FROM campaign)");
  }
}
