import type { Reproducer } from "../model/records.js";
import type { CrashKey } from "./rows.js";
import type { Sql } from "./sql.js";

export interface NewCrash extends CrashKey {
  reproducer: Reproducer;
  firstExec: number;
  file: string;
  suppressed: boolean;
  node: string | null;
}

const BY_KEY = "WHERE build = @build AND model = @model AND id = @id";

function columnsOf(reproducer: Reproducer): Record<string, string | number> {
  const { kind, title, evidence, causes } = reproducer.finding;
  return {
    kind,
    title,
    evidence,
    causes: JSON.stringify(causes),
    related: JSON.stringify(reproducer.related),
    minimized: Number(reproducer.minimized),
    reproducer: JSON.stringify(reproducer),
  };
}

/** Writes crashes. */
export class CrashTable {
  constructor(private readonly sql: Sql) {}

  add(crash: NewCrash): void {
    this.sql.run(
      `INSERT INTO crashes (build, model, id, kind, title, evidence, first_exec, hits, file, causes, aliases, related, minimized,
         suppressed, found_at, node, reproducer)
       VALUES (@build, @model, @id, @kind, @title, @evidence, @firstExec, 1, @file, @causes, json_array(@id), @related, @minimized,
         @suppressed, @now, @node, @reproducer)`,
      { ...crash, ...columnsOf(crash.reproducer), suppressed: Number(crash.suppressed), now: Date.now() },
    );
    this.markRetested(crash, "still-fails");
  }

  /** A smaller or better-evidenced run of the same bug. What is folded into the crash stays as it was. */
  replaceReproducer(key: CrashKey, reproducer: Reproducer): void {
    this.sql.run(
      `UPDATE crashes SET kind = @kind, title = @title, evidence = @evidence, related = @related,
         minimized = @minimized, reproducer = @reproducer ${BY_KEY}`,
      { ...key, ...columnsOf(reproducer) },
    );
  }

  /** Takes in a finding that a later sighting has shown to be the same mistake. */
  fold(key: CrashKey, finding: string, causes: readonly string[]): void {
    const union = (column: string): string => `${column} = (SELECT json_group_array(value) FROM
      (SELECT value FROM json_each(${column}) UNION SELECT value FROM json_each(@${column})))`;
    const values = { ...key, causes: JSON.stringify(causes), aliases: JSON.stringify([finding]) };
    this.sql.run(`UPDATE crashes SET ${union("causes")}, ${union("aliases")} ${BY_KEY}`, values);
  }

  addHits(key: CrashKey, count: number): void {
    this.sql.run(`UPDATE crashes SET hits = hits + @count ${BY_KEY}`, { ...key, count });
  }

  /** What depends on the invocation: where the file is, and whether a suppression matches. */
  refile(key: CrashKey, file: string, suppressed: boolean): void {
    const values = { ...key, file, suppressed: Number(suppressed) };
    this.sql.run(`UPDATE crashes SET file = @file, suppressed = @suppressed ${BY_KEY}`, values);
  }

  /** Records how this bug of earlier builds fared on the current one. */
  markRetested({ id, model }: Omit<CrashKey, "build">, status: "still-fails" | "not-reproduced"): void {
    this.sql.run(
      `UPDATE crashes SET retest_build = campaign.build, retest_status = ? FROM campaign
       WHERE id = ? AND model = ? AND crashes.build != campaign.build`,
      status,
      id,
      model,
    );
  }
}
