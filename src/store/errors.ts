import { UserError } from "../model/errors.js";

const CAUSES: [code: RegExp, cause: string][] = [
  [/^(SQLITE_FULL|ENOSPC|EDQUOT)/, "the disk is full. What was saved is intact; free some space and run again"],
  [/^SQLITE_(BUSY|LOCKED)/, "the database is locked by another program. Nothing is damaged; close that and run again"],
  [/^SQLITE_(CORRUPT|NOTADB)/, "the database is damaged or cut off"],
  [/^(SQLITE_READONLY|SQLITE_PERM|EROFS|EACCES|EPERM)/, "permission denied, or a read-only file system"],
  [/^(SQLITE_IOERR|EIO|EFBIG)/, "a read or write failed, as on a full or faulty disk. What was saved is intact"],
  [/^SQLITE_CANTOPEN/, "cannot be opened; check the permissions of the file and its folder"],
  [/^ENOENT/, "no such file"],
  [/^EISDIR/, "is a folder, not a file"],
  [/^(ENOTDIR|EEXIST)/, "a file stands where a folder of this path should be"],
  [/^ENAMETOOLONG/, "the name is too long"],
];

/** Runs `action`, turning a failure of the disk or of SQLite into a message that names the file. */
export function withFileErrors<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const code = String((error as { code?: unknown }).code);
    const known = CAUSES.find(([pattern]) => pattern.test(code));
    throw known ? new UserError(`${path}: ${known[1]} (${code})`) : error;
  }
}
