import { closeSync, openSync, readSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { UserError } from "../model/errors.js";
import { withFileErrors } from "../store/errors.js";
import { makeFolder } from "../util/folders.js";

const SQLITE_MAGIC = "SQLite format 3\0";

function isDatabase(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  const start = Buffer.alloc(SQLITE_MAGIC.length);
  const descriptor = openSync(path, "r");
  try {
    readSync(descriptor, start);
  } finally {
    closeSync(descriptor);
  }
  return start.toString("latin1") === SQLITE_MAGIC;
}

/** Writes in place, so that a pipe or a link works too. A slip of the flags must not cost a campaign. */
export function writeExport(path: string, text: string): void {
  withFileErrors(path, () => {
    if (isDatabase(path)) throw new UserError(`${path}: is a database, and will not be overwritten`);
    makeFolder(dirname(path));
    writeFileSync(path, text);
  });
}
