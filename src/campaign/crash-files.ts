import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type CrashKey, type StoreReader, writeFileAtomically } from "../store/index.js";

/** Keeps a folder of crash files in step with the database. */
export class CrashFiles {
  /** For each crash that has a file, the related crashes that the file names. */
  private readonly links = new Map<string, string[]>();

  constructor(
    private readonly store: StoreReader,
    private readonly folder: string,
  ) {}

  pathOf(id: string): string {
    return join(this.folder, `${id}.json`);
  }

  /** Writes the file only if a kill or a move has left it missing or out of date. */
  restore(crash: CrashKey): void {
    const [path, text] = [this.pathOf(crash.id), this.store.crashFileText(crash)];
    if (!existsSync(path) || readFileSync(path, "utf8") !== text) writeFileAtomically(path, text);
    this.links.set(crash.id, this.store.related(crash));
  }

  write(crash: CrashKey): void {
    const before = this.links.get(crash.id) ?? [];
    this.restore(crash);
    this.relink(crash, before);
  }

  /** Related crashes name each other, so a change to one may change the files of others. */
  relink(changed: CrashKey, before: readonly string[] = []): void {
    for (const id of new Set([changed.id, ...before, ...this.store.related(changed)])) {
      const crash = { ...changed, id };
      const written = this.links.get(id);
      if (written && written.join() !== this.store.related(crash).join()) this.restore(crash);
    }
  }
}
