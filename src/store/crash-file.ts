import { createHash } from "node:crypto";
import type { Reproducer } from "../model/records.js";

export const CRASH_FORMAT = "snarl-crash";
export const CRASH_VERSION = 1;

/** JSON with one field to a line, so that `head` shows what the crash is and the module comes last. */
export function crashFileText(id: string, reproducer: Reproducer, moduleBytes: Uint8Array): string {
  const { finding } = reproducer;
  const fields = {
    format: CRASH_FORMAT,
    version: CRASH_VERSION,
    id,
    kind: finding.kind,
    title: finding.title,
    evidence: finding.evidence,
    trace_hash: reproducer.traceHash,
    minimized: reproducer.minimized,
    related: reproducer.related,
    options: reproducer.options,
    runs: reproducer.runs,
    finding,
    build: createHash("sha256").update(moduleBytes).digest("hex"),
    module: Buffer.from(moduleBytes).toString("base64"),
  };
  const lines = Object.entries(fields).map(([name, value]) => `  "${name}": ${JSON.stringify(value)}`);
  return `{\n${lines.join(",\n")}\n}\n`;
}
