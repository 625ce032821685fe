import { join, relative } from "node:path";
import { crashFilesIn } from "../campaign/saved-crashes.js";
import { type JunitCase, junitText, sarifText, writeExport } from "../export/index.js";
import { build, type Finding, loadCrash, replay, retest, type Target, UserError } from "../index.js";
import { printable } from "../util/printable.js";
import { type BuildFlagValues, buildFlagsOf, EXIT_ERROR } from "./flags.js";
import { plural } from "./format.js";
import { printJson, withBuildProgress } from "./terminal.js";
import { warnOfOtherTarget } from "./triage-commands.js";

interface RegressFlags extends BuildFlagValues {
  target: string[];
  runs?: number;
  json?: boolean;
  sarif?: string;
  junit?: string;
  errorExitcode: number;
}

type Verdict = { file: string } & (
  | { status: "error"; error: string }
  | { status: "still-fails" | "not-reproduced"; id: string; title: string; executions: number; finding?: Finding }
);

/** A file that cannot be read is one verdict among the others. */
async function judge(file: string, target: Target, runs: number | undefined): Promise<Verdict> {
  try {
    const saved = await loadCrash(file);
    warnOfOtherTarget(saved, target.name);
    const { status, executions, crash } = await retest(saved, target, runs);
    const { title } = saved.reproducer.finding;
    const finding = status === "still-fails" ? (crash?.reproducer.finding ?? (await replay(saved)).finding) : undefined;
    if (status === "still-fails" && !finding) throw new UserError(`${file}: still fails, but does not replay`);
    return { file, id: saved.id, title, status, executions, finding };
  } catch (error) {
    if (error instanceof UserError) return { file, status: "error", error: error.message };
    throw error;
  }
}

function verdictText(verdict: Verdict): string {
  if (verdict.status === "error") return `error: ${verdict.error}`;
  const { id, title, finding, executions } = verdict;
  return `${id} ${finding ? "still fails" : `not reproduced in ${plural(executions, "execution")}`}: ${title}`;
}

function junitCase(verdict: Verdict): JunitCase {
  if (verdict.status === "error") return { name: verdict.file, error: verdict.error };
  return { name: `${verdict.title} (${verdict.id})`, finding: verdict.finding, output: verdictText(verdict) };
}

export async function regressCommand(paths: string[], flags: RegressFlags): Promise<void> {
  const named = crashFilesIn(paths);
  const target = await withBuildProgress((onProgress) => build(flags.target, { ...buildFlagsOf(flags), onProgress }));
  const files = paths.length > 0 ? named : crashFilesIn([join("crashes", target.name)]);
  const out = flags.json ? process.stderr : process.stdout;
  const verdicts: Verdict[] = [];
  for (const file of files) {
    const verdict = await judge(file, target, flags.runs);
    verdicts.push(verdict);
    out.write(`${printable(verdictText(verdict))}\n`);
  }
  const failing = verdicts.flatMap((each) =>
    each.status !== "error" && each.finding ? [{ id: each.id, finding: each.finding, file: each.file }] : [],
  );
  const errors = verdicts.filter(({ status }) => status === "error").length;
  const unread = errors > 0 ? `; ${errors} could not be tried` : "";
  out.write(`Still failing: ${failing.length} of ${plural(files.length, "crash", "crashes")}${unread}.\n`);
  if (flags.json) printJson(verdicts.map((verdict) => ({ ...verdict, finding: undefined })));
  if (flags.sarif !== undefined) writeExport(flags.sarif, sarifText(failing, relative(".", target.root)));
  if (flags.junit !== undefined) writeExport(flags.junit, junitText(target.name, verdicts.map(junitCase)));
  process.exitCode = (failing.length > 0 && flags.errorExitcode) || (errors > 0 ? EXIT_ERROR : 0);
}
