import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { withFileErrors } from "./errors.js";

/** Readers see the old file or the new one, never a part, whenever the process or the power dies. */
export function writeFileAtomically(path: string, content: string | Uint8Array): void {
  withFileErrors(path, () => {
    mkdirSync(dirname(path), { recursive: true });
    const temporary = join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);
    try {
      writeFileSync(temporary, content, { flush: true });
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  });
}
