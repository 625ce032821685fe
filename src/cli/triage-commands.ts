import { replaceCrash } from "../campaign/saved-crashes.js";
import { writeExport } from "../export/write.js";
import {
  build,
  type Crash,
  findingText,
  loadCrash,
  minimize,
  type ReplayResult,
  replay,
  retest,
  UserError,
  writeCrash,
} from "../index.js";
import { perfettoTrace } from "../report/perfetto.js";
import { timelineText } from "../report/timeline-text.js";
import { type ReproducerSize, sizeOfReproducer } from "../triage/index.js";
import { printable } from "../util/printable.js";
import { type BuildFlagValues, buildFlagsOf } from "./flags.js";
import { plural } from "./format.js";
import { colorsFor, print, printableLines, printJson, warn, withBuildProgress } from "./terminal.js";

interface CrashFlags {
  db?: string;
  timeout?: number;
  json?: boolean;
}

interface ReplayFlags extends CrashFlags, BuildFlagValues {
  trace?: boolean;
  perfetto?: string;
  target?: string[];
  runs?: number;
  errorExitcode: number;
}

function section(title: string, text: string): void {
  if (text.trim() !== "") print(`${title}:\n${printableLines(text).trimEnd().replace(/^/gm, "  ")}\n`);
}

function showReplay(
  { module }: Crash,
  { finding, programs, output, timeline }: ReplayResult,
  trace: boolean | undefined,
): void {
  const color = colorsFor(process.stdout).isColorSupported;
  for (const [index, program] of programs.entries()) {
    section(programs.length > 1 ? `Program ${index + 1} of ${programs.length}` : "Program", program);
  }
  section("The target printed", output);
  const sources = new Map(module.info.files.map(({ path, text }) => [path, text?.split("\n")]));
  const sourceLine = (file: string, line: number): string | undefined => sources.get(file)?.[line - 1];
  if (trace && timeline) print(`${timelineText(timeline, { color, sourceLine, width: process.stdout.columns })}\n`);
  if (finding) print(findingText(finding, { color }));
}

/** Replays a crash in the ways that the flags ask for. One that does not go as recorded is an error, not a fix. */
async function replayAndShow(crash: Crash, flags: ReplayFlags, extra: object = {}): Promise<ReplayResult> {
  const trace = flags.trace || flags.perfetto !== undefined;
  const result = await replay(crash, { trace, timeoutSeconds: flags.timeout });
  const { id, reproduced, kind, title, traceHash, divergence, finding, output, timeline } = result;
  if (flags.perfetto !== undefined && timeline) writeExport(flags.perfetto, perfettoTrace(timeline));
  if (flags.json) {
    const details = { id, evidence: finding?.evidence, divergence, output, finding, ...(flags.trace && { timeline }) };
    printJson({ reproduced, kind, title, trace_hash: traceHash, ...extra, ...details });
  } else showReplay(crash, result, flags.trace);
  if (!reproduced) throw new UserError(`${id} did not replay, which does not mean that it is fixed: ${divergence}`);
  process.exitCode = flags.errorExitcode;
  return result;
}

export function warnOfOtherTarget(crash: Crash, name: string): void {
  const own = crash.module.info.name;
  if (own !== name) warn(`${crash.id} was found in "${printable(own)}", and is being tried on "${name}"`);
}

async function replayOnTarget(saved: Crash, sources: string[], flags: ReplayFlags): Promise<void> {
  const target = await withBuildProgress((onProgress) => build(sources, { ...buildFlagsOf(flags), onProgress }));
  warnOfOtherTarget(saved, target.name);
  const { status, executions, crash } = await retest(saved, target, flags.runs);
  if (crash) await replayAndShow(crash, flags, { status, executions });
  const { kind, title } = saved.reproducer.finding;
  const reproduced = status === "still-fails";
  if (reproduced) process.exitCode = flags.errorExitcode;
  if (flags.json) {
    if (!crash) printJson({ reproduced, kind, title, trace_hash: null, status, executions, id: saved.id });
  } else if (reproduced) print(`${saved.id} still fails, after ${plural(executions, "execution")}.`);
  else print(`${saved.id} is not reproduced in ${plural(executions, "execution")}: ${printable(title)}`);
}

export async function replayCommand(fileOrId: string, flags: ReplayFlags): Promise<void> {
  const needsTarget = Object.values(buildFlagsOf(flags)).some((value) => value !== undefined) || flags.runs;
  if (needsTarget && !flags.target) {
    throw new UserError("a crash replays on the build that is saved with it; --runs and build flags need --target");
  }
  const crash = await loadCrash(fileOrId, flags.db);
  if (flags.target) return replayOnTarget(crash, flags.target, flags);
  const { traceHash } = await replayAndShow(crash, flags);
  const { related } = crash.reproducer;
  if (flags.json) return;
  if (related.length > 0) print(`Seen in one run with ${related.join(", ")}.`);
  print(`Reproduced ${crash.id}, trace hash ${traceHash}.`);
}

function sizeText({ tasks, calls, switches, reorderings }: ReproducerSize): string {
  const counts = [plural(tasks, "task"), plural(calls, "call"), plural(switches, "switch", "switches")];
  return [...counts, plural(reorderings, "reordering")].join(", ");
}

export async function minimizeCommand(fileOrId: string, flags: CrashFlags & { output?: string }): Promise<void> {
  const crash = await loadCrash(fileOrId, flags.db);
  const smaller = await minimize(crash, flags.timeout);
  const place = flags.output === undefined ? crash.source : { file: flags.output };
  if ("file" in place) writeCrash(place.file, smaller);
  const file = "file" in place ? place.file : replaceCrash(place.db, smaller);
  const [before, after] = [crash, smaller].map(({ module, reproducer }) => sizeOfReproducer(module, reproducer));
  if (flags.json) printJson({ id: crash.id, title: smaller.reproducer.finding.title, before, after, file });
  else print(`${crash.id}: from ${sizeText(before)} to ${sizeText(after)}; saved in ${printable(file)}`);
}
