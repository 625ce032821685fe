import { createHash } from "node:crypto";
import type { SavedRun } from "../model/records.js";
import type { StoredLockFact } from "./rows.js";
import type { Sql } from "./sql.js";

/** Above what the workers keep, so it bites only when their leftovers have piled up. */
export const MAX_CORPUS_ROWS = 50_000;

/** Names a text by what it says, the same on every machine. */
export function contentId(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 24);
}

export interface NewEntry {
  input: string;
  run: SavedRun;
  origin: string;
  exec: number;
  steps: number;
}

/** Writes the corpus and the lock graph. */
export class CorpusTables {
  constructor(private readonly sql: Sql) {}

  /** True if it is new. A known entry keeps its history and takes the run. */
  add(entry: NewEntry): boolean {
    const { program, decisions } = entry.run;
    const values = { ...entry, id: contentId(entry.input), program, decisions: JSON.stringify(decisions) };
    const known = this.sql.run(
      "UPDATE corpus SET build = (SELECT build FROM campaign), steps = @steps, decisions = @decisions WHERE id = @id",
      values,
    );
    if (known > 0) return false;
    this.sql.run(
      `INSERT INTO corpus (id, build, program, input, origin, exec, steps, found_at, decisions)
       SELECT @id, build, @program, @input, @origin, @exec, @steps, ?, @decisions FROM campaign`,
      values,
      Date.now(),
    );
    return true;
  }

  remove(input: string): void {
    this.sql.run("DELETE FROM corpus WHERE id = ?", contentId(input));
  }

  /** Drops the oldest entries beyond the bound. */
  trim(limit: number = MAX_CORPUS_ROWS): void {
    this.sql.run(
      "DELETE FROM corpus WHERE rowid IN (SELECT rowid FROM corpus ORDER BY rowid DESC LIMIT -1 OFFSET ?)",
      limit,
    );
  }

  /** True if it is new. */
  addLockFact({ fact, run }: StoredLockFact): boolean {
    const values = [fact.key, Number(fact.to !== ""), JSON.stringify(fact), JSON.stringify(run)];
    return this.sql.run("INSERT OR IGNORE INTO lock_facts VALUES (?, ?, ?, ?)", ...values) > 0;
  }

  /** Decisions fit one build and one set of options, and an older build's lock edges would make false cycles. */
  forgetRuns(): void {
    this.sql.run("DELETE FROM lock_facts");
    this.sql.run("UPDATE corpus SET decisions = NULL");
  }
}
