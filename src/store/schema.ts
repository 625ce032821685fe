import type { Database } from "better-sqlite3";

/** "SNRL" in the file's header tells our databases from everyone else's. */
export const APPLICATION_ID = 0x534e524c;

const VERSION_1 = `
CREATE TABLE builds (
  hash TEXT PRIMARY KEY,
  name TEXT NOT NULL,
  source_root TEXT NOT NULL,
  last_invocation INTEGER NOT NULL,
  first_used INTEGER NOT NULL,
  module BLOB NOT NULL
) STRICT;

CREATE TABLE campaign (
  only_row INTEGER PRIMARY KEY CHECK (only_row = 1),
  node_id TEXT NOT NULL,
  build TEXT NOT NULL REFERENCES builds,
  options TEXT NOT NULL,
  strategy TEXT NOT NULL,
  seed INTEGER NOT NULL,
  invocations INTEGER NOT NULL,
  command TEXT NOT NULL,
  host TEXT NOT NULL,
  pid INTEGER NOT NULL,
  running INTEGER NOT NULL,
  created_at INTEGER NOT NULL,
  started_at INTEGER NOT NULL,
  updated_at INTEGER NOT NULL,
  last_find_at INTEGER,
  execs INTEGER NOT NULL DEFAULT 0,
  execs_per_sec REAL NOT NULL DEFAULT 0,
  run_seconds REAL NOT NULL DEFAULT 0,
  step_limit_hits INTEGER NOT NULL DEFAULT 0,
  favoured INTEGER NOT NULL DEFAULT 0,
  edges_found INTEGER NOT NULL DEFAULT 0,
  edges_total INTEGER NOT NULL DEFAULT 0,
  coverage BLOB NOT NULL DEFAULT x'',
  hub TEXT
) STRICT;

CREATE TABLE corpus (
  id TEXT NOT NULL UNIQUE,
  build TEXT NOT NULL,
  program TEXT NOT NULL,
  input TEXT NOT NULL,
  origin TEXT NOT NULL,
  exec INTEGER NOT NULL,
  steps INTEGER NOT NULL,
  found_at INTEGER NOT NULL,
  decisions TEXT
) STRICT;

CREATE TABLE lock_facts (
  key TEXT NOT NULL UNIQUE,
  is_edge INTEGER NOT NULL,
  fact TEXT NOT NULL,
  run TEXT NOT NULL
) STRICT;

CREATE TABLE crashes (
  build TEXT NOT NULL REFERENCES builds,
  model TEXT NOT NULL,
  id TEXT NOT NULL,
  kind TEXT NOT NULL,
  title TEXT NOT NULL,
  evidence TEXT NOT NULL,
  first_exec INTEGER NOT NULL,
  hits INTEGER NOT NULL,
  file TEXT NOT NULL,
  causes TEXT NOT NULL,
  aliases TEXT NOT NULL,
  related TEXT NOT NULL,
  minimized INTEGER NOT NULL,
  suppressed INTEGER NOT NULL,
  found_at INTEGER NOT NULL,
  node TEXT,
  retest_build TEXT,
  retest_status TEXT,
  reproducer TEXT NOT NULL,
  UNIQUE (build, model, id)
) STRICT;

CREATE TABLE series (
  run_seconds REAL PRIMARY KEY,
  time INTEGER NOT NULL,
  execs INTEGER NOT NULL,
  execs_per_sec REAL NOT NULL,
  edges INTEGER NOT NULL,
  corpus INTEGER NOT NULL,
  crashes INTEGER NOT NULL
) STRICT;

CREATE TABLE workers (
  number INTEGER PRIMARY KEY,
  execs INTEGER NOT NULL,
  execs_per_sec REAL NOT NULL,
  restarts INTEGER NOT NULL,
  last_seen INTEGER NOT NULL
) STRICT;

CREATE TABLE yields (
  kind TEXT NOT NULL,
  name TEXT NOT NULL,
  execs INTEGER NOT NULL,
  finds INTEGER NOT NULL,
  PRIMARY KEY (kind, name)
) STRICT;

CREATE TABLE incidents (
  time INTEGER NOT NULL,
  build TEXT NOT NULL,
  reason TEXT NOT NULL,
  input TEXT NOT NULL
) STRICT;

CREATE TABLE nodes (id TEXT PRIMARY KEY, last_seen INTEGER NOT NULL, quiet_at INTEGER NOT NULL, status TEXT NOT NULL) STRICT;
CREATE TABLE hub_cursors (stream TEXT PRIMARY KEY, epoch TEXT NOT NULL, sequence INTEGER NOT NULL) STRICT;
CREATE TABLE hub_outbox (
  ticket INTEGER PRIMARY KEY AUTOINCREMENT,
  kind TEXT NOT NULL,
  key TEXT NOT NULL,
  UNIQUE (kind, key)
) STRICT;
`;

/** Entry n takes a database from version n to n + 1. Add to the end; never edit one that has been released. */
export const MIGRATIONS: readonly string[] = [VERSION_1];
export const SCHEMA_VERSION: number = MIGRATIONS.length;

export function schemaVersion(db: Database): number {
  return db.pragma("user_version", { simple: true }) as number;
}

/** All the missing steps or none: a failure leaves the database at the version it had. */
export function migrate(db: Database, migrations: readonly string[] = MIGRATIONS): void {
  if (schemaVersion(db) >= migrations.length) return;
  db.transaction(() => {
    for (const step of migrations.slice(schemaVersion(db))) db.exec(step);
    db.pragma(`application_id = ${APPLICATION_ID}`);
    db.pragma(`user_version = ${migrations.length}`);
  }).immediate();
}
