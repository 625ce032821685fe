import type { ModuleInfo } from "../module/module.js";
import { isBundledFile } from "./source-path.js";

export interface FileCoverage {
  path: string;
  /** Whether each line that has code ran, in order of lines. */
  lines: Map<number, boolean>;
  linesRun: number;
  /** `line` is the first that has code. */
  functions: { name: string; line: number; ran: boolean }[];
}

interface Tally {
  lines: Map<number, boolean>;
  functions: Map<string, { line: number; ran: boolean }>;
}

function summary(path: string, { lines, functions }: Tally): FileCoverage {
  return {
    path,
    lines: new Map([...lines].sort(([a], [b]) => a - b)),
    linesRun: [...lines.values()].filter(Boolean).length,
    functions: [...functions].map(([name, rest]) => ({ name, ...rest })).sort((a, b) => a.line - b.line),
  };
}

/** Coverage of the target's own files, from one byte for each counter. A line ran if any of its code did. */
export function lineCoverage(info: ModuleInfo, hits: Uint8Array): FileCoverage[] {
  const tallies = new Map<string, Tally>();
  const note = (location: number, ran: boolean): void => {
    // Inlined code also stands for the line that called it.
    for (let at = location; at >= 0; at = info.locations[at].inlinedAt) {
      const { file, line, function: name } = info.locations[at];
      const { path, system } = info.files[file];
      if (system || line <= 0 || isBundledFile(path)) continue;
      const tally: Tally = tallies.get(path) ?? { lines: new Map(), functions: new Map() };
      tallies.set(path, tally);
      tally.lines.set(line, ran || tally.lines.get(line) === true);
      const known = tally.functions.get(name) ?? { line, ran };
      tally.functions.set(name, { line: Math.min(line, known.line), ran: ran || known.ran });
    }
  };
  info.counters.locations.forEach((first, counter) => {
    for (const location of [first, ...info.counters.lines[counter]]) note(location, hits[counter] > 0);
  });
  return [...tallies].map(([path, tally]) => summary(path, tally)).sort((a, b) => (a.path < b.path ? -1 : 1));
}
