import { readFileSync, statSync } from "node:fs";
import { UserError } from "../model/errors.js";
import type { Reproducer } from "../model/records.js";
import { decodeModule } from "../module/codec.js";
import type { TargetModule } from "../module/module.js";
import { decodeText } from "../util/text.js";
import { CRASH_FORMAT, CRASH_VERSION } from "./crash-file.js";
import { withFileErrors } from "./errors.js";
import { crashFileShape, firstProblem } from "./shapes.js";

const MAX_FILE_BYTES = 256 << 20;

/** A crash with all that it needs to run. */
export interface Crash {
  id: string;
  module: TargetModule;
  /** Its finding is a claim, good only for recognising the bug: show the one that a replay makes. */
  reproducer: Reproducer;
}

function parseJson(text: string, name: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(text));
  } catch {
    const ours = text.slice(0, 100).includes(CRASH_FORMAT);
    throw new UserError(`${name}: ${ours ? "the crash file is cut off or damaged" : "not a Snarl crash file"}`);
  }
}

/** Checks text that anyone may have written. `name` is for messages. */
export function parseCrashFile(text: string, name: string): Crash {
  const json = parseJson(text, name);
  if (json.format !== CRASH_FORMAT) throw new UserError(`${name}: not a Snarl crash file`);
  if (typeof json.version === "number" && json.version > CRASH_VERSION) {
    throw new UserError(
      `${name}: written by a newer release of Snarl (crash format ${json.version}; this one reads up to ${CRASH_VERSION})`,
    );
  }
  const parsed = crashFileShape.safeParse(json);
  if (!parsed.success) throw new UserError(`${name}: the crash file is damaged: ${firstProblem(parsed.error)}`);
  const { id, options, runs, finding, trace_hash: traceHash, minimized, related } = parsed.data;
  try {
    const module = decodeModule(Buffer.from(parsed.data.module, "base64"));
    if (module.hash !== parsed.data.build) throw new UserError("the compiled target is damaged (its hash is wrong)");
    return { id, module, reproducer: { options, runs, finding, traceHash, minimized, related } };
  } catch (error) {
    throw error instanceof UserError ? new UserError(`${name}: ${error.message}`) : error;
  }
}

export function readCrashFile(path: string): Crash {
  const bytes = withFileErrors(path, () => {
    const stats = statSync(path);
    if (stats.size > MAX_FILE_BYTES) throw new UserError(`${path}: larger than a crash file may be (256 MiB)`);
    return readFileSync(path);
  });
  return parseCrashFile(decodeText(bytes), path);
}
