import { UserError } from "../model/errors.js";
import { readText } from "../util/text.js";
import { parseLitmus } from "./parse.js";
import { buildLitmus, type LitmusOptions, type LitmusResult, LitmusRunner } from "./runner.js";
import type { LitmusTest } from "./test.js";

export { litmusText, verdictOf } from "./report.js";
export type { LitmusOptions, LitmusResult } from "./runner.js";

export type FileResult = { file: string; test: LitmusTest; result: LitmusResult } | { file: string; error: string };

/** Bounds the compiler's memory. The toolchain is still loaded only once. */
const FILES_PER_MODULE = 500;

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
  files: readonly string[],
  options: LitmusOptions,
  onProgress?: (step: string) => void,
): AsyncGenerator<FileResult> {
  for (let start = 0; start < files.length; start += FILES_PER_MODULE) {
    const batch = files.slice(start, start + FILES_PER_MODULE).map((file) => ({ file, test: readTest(file) }));
    const tests = batch.flatMap(({ test }) => (typeof test === "string" ? [] : [test]));
    let runner: LitmusRunner | undefined;
    for (const { file, test } of batch) {
      if (typeof test === "string") yield { file, error: test };
      else {
        runner ??= new LitmusRunner(await buildLitmus(tests, onProgress), tests, options);
        yield { file, test, result: runner.run(tests.indexOf(test)) };
      }
    }
  }
}
