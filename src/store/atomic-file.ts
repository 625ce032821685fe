import { accessSync, constants, existsSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { UserError } from "../model/errors.js";
import { makeFolder } from "../util/folders.js";
import { withFileErrors } from "./errors.js";

/** Fails now, and not at the first file, if `folder` cannot be made or written to. Makes nothing. */
export function checkFolder(folder: string): void {
  let nearest = folder;
  while (!existsSync(nearest) && nearest !== dirname(nearest)) nearest = dirname(nearest);
  if (!statSync(nearest).isDirectory())
    throw new UserError(`${folder}: cannot be a folder, since ${nearest} is a file`);
  withFileErrors(folder, () => accessSync(nearest, constants.W_OK));
}

/** Readers see the old file or the new one, never a part, whenever the process or the power dies. */
export function writeFileAtomically(path: string, content: string | Uint8Array): void {
  withFileErrors(path, () => {
    makeFolder(dirname(path));
    const temporary = join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);
    try {
      writeFileSync(temporary, content, { flush: true });
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  });
}
