import { closeSync, openSync, readFileSync, readSync, realpathSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";
import Sqlite, { type Database } from "better-sqlite3";
import { UserError } from "../model/errors.js";
import { makeFolder } from "../util/folders.js";
import { checkFolder, writeFileAtomically } from "./atomic-file.js";
import { withFileErrors } from "./errors.js";
import { APPLICATION_ID, migrate, SCHEMA_VERSION, schemaVersion } from "./schema.js";

const MAGIC = "SQLite format 3\0";
/** Offsets in SQLite's file header. */
const HEADER = { pageSize: 16, journalVersions: 18, pageCount: 28, userVersion: 60, applicationId: 68, size: 100 };
const BUSY_TIMEOUT_MS = 5000;

function sizeOf(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.size ?? 0;
}

function refuseNewer(path: string, version: number): void {
  if (version <= SCHEMA_VERSION) return;
  throw new UserError(
    `${path}: written by a newer release of Snarl (schema ${version}; this one reads up to ${SCHEMA_VERSION})`,
  );
}

/** Judges the file without SQLite, which may write to whatever it opens. */
function checkHeader(path: string): void {
  const header = Buffer.alloc(HEADER.size);
  const descriptor = openSync(path, "r");
  let length: number;
  try {
    length = readSync(descriptor, header, 0, HEADER.size, 0);
  } finally {
    closeSync(descriptor);
  }
  const start = header.toString("latin1", 0, Math.min(length, MAGIC.length));
  if (length === 0 || !MAGIC.startsWith(start)) throw new UserError(`${path}: not a Snarl database`);
  if (length < HEADER.size) throw new UserError(`${path}: the database is cut off after ${length} bytes`);
  if (header.readUInt32BE(HEADER.applicationId) !== APPLICATION_ID) {
    throw new UserError(`${path}: an SQLite database, but not Snarl's`);
  }
  refuseNewer(path, header.readUInt32BE(HEADER.userVersion));
  const expected = header.readUInt16BE(HEADER.pageSize) * header.readUInt32BE(HEADER.pageCount);
  // During a checkpoint the header runs ahead of the file, and the log holds the rest.
  if (sizeOf(`${realpathSync(path)}-wal`) === 0 && sizeOf(path) < expected) {
    throw new UserError(`${path}: the database is cut off: it has ${sizeOf(path)} of its ${expected} bytes`);
  }
}

function closingOnError(db: Database, action: () => void): Database {
  try {
    action();
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}

/** A private copy of the current version, for a file that cannot be read where and as it is. */
function inMemory(image: Buffer): Database {
  image.fill(1, HEADER.journalVersions, HEADER.journalVersions + 2);
  const db = new Sqlite(image);
  migrate(db);
  return db;
}

export function openForReading(path: string): Database {
  checkHeader(path);
  const db = new Sqlite(path, { readonly: true, fileMustExist: true, timeout: BUSY_TIMEOUT_MS });
  try {
    refuseNewer(path, schemaVersion(db));
  } catch (error) {
    db.close();
    // SQLite needs files beside a WAL database even to read it, and the folder may be read-only.
    const readOnlyFolder = /^SQLITE_(READONLY|CANTOPEN)/.test(String((error as { code?: unknown }).code));
    if (readOnlyFolder && sizeOf(`${path}-wal`) === 0) return inMemory(readFileSync(path));
    throw error;
  }
  if (schemaVersion(db) === SCHEMA_VERSION) return db;
  const image = db.serialize();
  db.close();
  return inMemory(image);
}

/** Refuses a file that is not ours to write, before anything is made beside it. */
export function checkWritable(path: string): void {
  checkFolder(dirname(path));
  withFileErrors(path, () => sizeOf(path) > 0 && checkHeader(path));
}

/** The caller holds the writer's lock. */
export function openForWriting(path: string): Database {
  if (sizeOf(path) === 0) {
    // A log that outlived its database would be played into the new one.
    for (const suffix of ["-wal", "-shm"]) rmSync(path + suffix, { force: true });
    const fresh = new Sqlite(":memory:");
    migrate(fresh);
    writeFileAtomically(path, fresh.serialize().fill(2, HEADER.journalVersions, HEADER.journalVersions + 2));
    fresh.close();
  }
  const db = new Sqlite(path, { timeout: BUSY_TIMEOUT_MS });
  return closingOnError(db, () => {
    refuseNewer(path, schemaVersion(db));
    db.pragma("journal_mode = WAL");
    db.pragma("synchronous = NORMAL");
    db.pragma(`journal_size_limit = ${4 << 20}`);
    migrate(db);
  });
}

/**
 * Makes this process the database's only writer, or returns undefined if there is one. The lock is
 * the operating system's, held through SQLite on a file of its own, so it ends with its process.
 */
export function takeWriterLock(path: string): { release(): void } | undefined {
  makeFolder(dirname(path));
  const lockPath = `${sizeOf(path) > 0 ? realpathSync(path) : path}-lock`;
  const lock = new Sqlite(lockPath, { timeout: 0 });
  try {
    lock.pragma("journal_mode = MEMORY");
    lock.exec("BEGIN EXCLUSIVE");
  } catch (error) {
    lock.close();
    if ((error as { code?: unknown }).code === "SQLITE_BUSY") return undefined;
    throw error;
  }
  return {
    release(): void {
      // Windows cannot remove an open file; elsewhere, removing it first leaves no moment to lock a doomed one.
      if (process.platform !== "win32") rmSync(lockPath, { force: true });
      lock.close();
    },
  };
}
