import { type NodeRow, QUIET_AFTER_MS } from "./rows.js";
import type { Sql } from "./sql.js";

export type OutboxKind = "corpus" | "lock" | "crash";

/** Names a row that the hub has not got yet. The row is read when it is sent, so the outbox stays small. */
export interface OutboxItem {
  /** Changes when the item is queued again, so that sending an older version does not clear it. */
  ticket: number;
  kind: OutboxKind;
  key: string;
}

/** How far a stream has been read. `epoch` tells a stream from another one of the same name. */
export interface Cursor {
  epoch: string;
  sequence: number;
}

/** A node's side of a hub: what it has read, what it owes, and whom it has heard of. */
export class HubTables {
  constructor(private readonly sql: Sql) {}

  cursor(stream: string): Cursor | undefined {
    return this.sql.rows<Cursor>("SELECT epoch, sequence FROM hub_cursors WHERE stream = ?", stream)[0];
  }

  saveCursor(stream: string, { epoch, sequence }: Cursor): void {
    this.sql.run("INSERT OR REPLACE INTO hub_cursors VALUES (?, ?, ?)", stream, epoch, sequence);
  }

  /** Without a cursor there is nobody to owe: the first contact with a hub queues everything. */
  enqueue(kind: OutboxKind, key: string): void {
    this.sql.run(
      "INSERT OR REPLACE INTO hub_outbox (kind, key) SELECT ?, ? WHERE EXISTS (SELECT 1 FROM hub_cursors)",
      kind,
      key,
    );
  }

  enqueueEverything(): void {
    this.sql.run(`
      INSERT OR REPLACE INTO hub_outbox (kind, key)
      SELECT 'crash', id FROM crashes c, campaign WHERE c.build = campaign.build AND model = options ->> 'model'
      UNION ALL SELECT 'lock', key FROM lock_facts
      UNION ALL SELECT 'corpus', id FROM corpus`);
  }

  /** Crashes first, then the oldest. */
  outbox(limit: number): OutboxItem[] {
    return this.sql.rows("SELECT ticket, kind, key FROM hub_outbox ORDER BY kind != 'crash', ticket LIMIT ?", limit);
  }

  unsent(): number {
    return this.sql.rows<{ count: number }>("SELECT count(*) AS count FROM hub_outbox")[0].count;
  }

  markSent(item: OutboxItem): void {
    this.sql.run("DELETE FROM hub_outbox WHERE ticket = ?", item.ticket);
  }

  /** For a new build: what was passed over may matter now, and everything here is offered again. */
  startOver(): void {
    this.sql.run("DELETE FROM hub_cursors");
    this.sql.run("DELETE FROM hub_outbox");
  }

  /** `validFor` is how long it will be until the next look at the fleet. */
  saveNodes(nodes: readonly NodeRow[], validFor: number): void {
    this.sql.run("DELETE FROM nodes");
    for (const { lastSeen, state, ...status } of nodes) {
      const quietAt = lastSeen + QUIET_AFTER_MS + (state === "running" ? validFor : 0);
      this.sql.run(
        "INSERT OR REPLACE INTO nodes VALUES (?, ?, ?, ?)",
        status.id,
        lastSeen,
        quietAt,
        JSON.stringify(status),
      );
    }
  }
}
