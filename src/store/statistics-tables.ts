import type { HubState, Incident, SeriesPoint, WorkerRow, YieldRow } from "./rows.js";
import type { Sql } from "./sql.js";

export const MAX_SERIES_POINTS = 1024;
const MAX_INCIDENTS = 100;

/** The whole campaign's running totals. */
export interface Totals {
  execs: number;
  execsPerSec: number;
  runSeconds: number;
  stepLimitHits: number;
  favouredCount: number;
  lastFindAt: number | null;
  coverage: Uint8Array;
  edgesFound: number;
  hub: HubState | null;
}

/** Writes counters, the time series and what workers did. */
export class StatisticsTables {
  constructor(private readonly sql: Sql) {}

  saveTotals(totals: Totals): void {
    this.sql.run(
      `UPDATE campaign SET execs = @execs, execs_per_sec = @execsPerSec, run_seconds = @runSeconds,
         step_limit_hits = @stepLimitHits, favoured = @favouredCount, last_find_at = @lastFindAt,
         coverage = @coverage, edges_found = @edgesFound, hub = @hub, updated_at = @now`,
      { ...totals, hub: totals.hub && JSON.stringify(totals.hub), now: Date.now() },
    );
  }

  /**
   * The series covers the whole campaign in a bounded number of points: they are taken further
   * apart as it ages, and a full series loses every other one. The last point is always the latest.
   */
  addPoint(point: SeriesPoint): void {
    const [last, beforeLast] = this.sql.rows<{ seconds: number }>(
      "SELECT run_seconds AS seconds FROM series ORDER BY run_seconds DESC LIMIT 2",
    );
    if (beforeLast && last.seconds - beforeLast.seconds < point.runSeconds / (MAX_SERIES_POINTS / 2)) {
      this.sql.run("DELETE FROM series WHERE run_seconds = ?", last.seconds);
    }
    this.sql.run(
      "INSERT OR REPLACE INTO series VALUES (@runSeconds, @time, @execs, @execsPerSec, @edges, @corpus, @crashes)",
      point,
    );
    const [{ count }] = this.sql.rows<{ count: number }>("SELECT count(*) AS count FROM series");
    if (count <= MAX_SERIES_POINTS) return;
    this.sql.run(`
      DELETE FROM series WHERE run_seconds IN (
        SELECT run_seconds FROM (SELECT run_seconds, row_number() OVER (ORDER BY run_seconds) AS place FROM series)
        WHERE place % 2 = 0)`);
  }

  saveWorker(worker: WorkerRow): void {
    this.sql.run("INSERT OR REPLACE INTO workers VALUES (@index, @execs, @execsPerSec, @restarts, @lastSeen)", worker);
  }

  /** Adds to what is there. */
  addYield(gain: YieldRow): void {
    this.sql.run(
      `INSERT INTO yields VALUES (@kind, @name, @execs, @finds)
       ON CONFLICT DO UPDATE SET execs = execs + @execs, finds = finds + @finds`,
      gain,
    );
  }

  addIncident(incident: Incident): void {
    this.sql.run("INSERT INTO incidents VALUES (@time, @build, @reason, @input)", incident);
    this.sql.run("DELETE FROM incidents WHERE rowid <= (SELECT max(rowid) FROM incidents) - ?", MAX_INCIDENTS);
  }
}
