import { existsSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";

/** Node's recursive mkdir spins for ever where nothing can be made, as in a working folder that has been removed. */
export function makeFolder(folder: string): void {
  if (existsSync(folder)) return;
  if (folder !== dirname(folder)) makeFolder(dirname(folder));
  try {
    mkdirSync(folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  }
}
