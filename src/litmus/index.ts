import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { build, sourceProject } from "../build/index.js";
import { UserError } from "../model/errors.js";
import type { TargetModule } from "../module/module.js";
import { readText } from "../util/text.js";
import { parseLitmus } from "./parse.js";
import type { FileResult } from "./report.js";
import { type LitmusOptions, LitmusRunner } from "./runner.js";
import type { LitmusTest } from "./test.js";
import { translate } from "./translate.js";

export { type FileResult, litmusJson, litmusText } from "./report.js";
export type { LitmusOptions } from "./runner.js";

type OnProgress = (step: string) => void;
/** Runs a build, and may show its progress. */
type BuildWatcher = (build: (onProgress?: OnProgress) => Promise<TargetModule>) => Promise<TargetModule>;

/** Bounds the compiler's memory. The toolchain is still loaded only once. */
const FILES_PER_MODULE = 500;

export function buildLitmus(tests: readonly LitmusTest[], onProgress?: OnProgress): Promise<TargetModule> {
  return build(sourceProject("litmus", translate(tests), { optimization: "0" }), onProgress);
}

/** A folder stands for the litmus files below it. Anything else is left for `readText` to judge. */
function expand(path: string): string[] {
  try {
    if (!statSync(path).isDirectory()) return [path];
    const names = readdirSync(path, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".litmus"));
    return names.length > 0 ? names.sort().map((name) => join(path, name)) : [path];
  } catch {
    return [path];
  }
}

function readTest(file: string): LitmusTest | string {
  try {
    return parseLitmus(readText(file), file);
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
}

/** A result for each file, in order. One that cannot be read does not stop the others. */
export async function* runLitmusFiles(
  paths: readonly string[],
  options: LitmusOptions,
  watch: BuildWatcher = (start) => start(),
): AsyncGenerator<FileResult> {
  const files = paths.flatMap(expand);
  for (let start = 0; start < files.length; start += FILES_PER_MODULE) {
    const batch = files.slice(start, start + FILES_PER_MODULE).map((file) => ({ file, test: readTest(file) }));
    const tests = batch.flatMap(({ test }) => (typeof test === "string" ? [] : [test]));
    let runner: LitmusRunner | undefined;
    for (const { file, test } of batch) {
      if (typeof test === "string") yield { file, error: test };
      else {
        runner ??= new LitmusRunner(await watch((onProgress) => buildLitmus(tests, onProgress)), tests, options);
        yield { file, test, result: runner.run(tests.indexOf(test)) };
      }
    }
  }
}
