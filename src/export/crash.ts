import type { Finding } from "../model/finding.js";

/** A bug as the exporters take it. */
export interface ExportedCrash {
  id: string;
  finding: Finding;
  hits?: number;
  /** Its crash file. */
  file?: string;
  suppressed?: boolean;
}

export function shellWord(word: string): string {
  return /^[\w./:=@%+,-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export function replayCommand({ id, file }: Pick<ExportedCrash, "id" | "file">): string {
  return `snarl replay ${shellWord(file || id)}`;
}
