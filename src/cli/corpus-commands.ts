import { exportCorpus, importCorpus, shrinkCorpus } from "../campaign/corpus-tools.js";
import { soleDatabase } from "../campaign/saved-crashes.js";
import { printable } from "../util/printable.js";
import { count, plural } from "./format.js";
import { print } from "./terminal.js";

interface Flags {
  db?: string;
}

export function importCommand(paths: string[], { db = soleDatabase() }: Flags): void {
  const { read, added } = importCorpus(db, paths);
  print(`Read ${plural(read, "program")} and added ${count(added)}; the next snarl fuzz starts from them.`);
}

export function exportCommand(folder: string, { db = soleDatabase() }: Flags): void {
  print(`Wrote ${plural(exportCorpus(db, folder), "program")} to ${printable(folder)}.`);
}

export function shrinkCommand({ db = soleDatabase() }: Flags): void {
  const { before, after } = shrinkCorpus(db);
  print(`Kept ${count(after)} of ${plural(before, "entry", "entries")}.`);
}
