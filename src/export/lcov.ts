import { printable } from "../util/printable.js";
import type { FileCoverage } from "./line-coverage.js";
import { sourcePath } from "./source-path.js";

function record(file: FileCoverage, sourceRoot: string): string[] {
  const { functions, lines } = file;
  return [
    "TN:",
    `SF:${printable(sourcePath(file.path, sourceRoot))}`,
    ...functions.map(({ name, line }) => `FN:${line},${printable(name)}`),
    ...functions.map(({ name, ran }) => `FNDA:${Number(ran)},${printable(name)}`),
    `FNF:${functions.length}`,
    `FNH:${functions.filter(({ ran }) => ran).length}`,
    ...[...lines].map(([line, ran]) => `DA:${line},${Number(ran)}`),
    `LF:${lines.size}`,
    `LH:${file.linesRun}`,
    "end_of_record",
  ];
}

/** An lcov tracefile. A campaign keeps whether a line ran and not how often, so each count is 0 or 1. */
export function lcovText(files: readonly FileCoverage[], sourceRoot = ""): string {
  return files.map((file) => `${record(file, sourceRoot).join("\n")}\n`).join("");
}
