import type { Job } from "../compile.js";
import { INCLUDE, kernelLibraryJob, LINUX_ARCH, libraryJob } from "../jobs.js";
import type { Project } from "../project.js";
import { LINUX, type SourceTree } from "../source-tree.js";

/** The C library's functions that a kernel has too. */
const SHARED_WITH_KERNEL = /^(v?s(c?n)?printf|mem(cpy|move|set|cmp|chr)|str[nr]?(len|cmp|cpy|cat|chr))$/;

const CORE_FOLDERS = ["lib", "lib/math", "kernel", "kernel/locking", "kernel/time", "mm", "fs"];

/** The files that are linked on demand, by the symbols that they define. */
export function libraryJobs(tree: SourceTree, project: Project): Map<string, Job> {
  const jobs = new Map<string, Job>();
  const offer = (job: Job, symbols: readonly string[]): void => {
    for (const symbol of symbols) if (!jobs.has(symbol)) jobs.set(symbol, job);
  };
  const filesIn = (folder: string): string[] =>
    tree.list(folder).flatMap((name) => (name.endsWith(".c") ? `${folder}/${name}` : []));
  for (const path of filesIn(`${INCLUDE}/lib`)) {
    offer(
      libraryJob(path),
      markedSymbols(tree, path).filter((name) => !project.linux || SHARED_WITH_KERNEL.test(name)),
    );
  }
  if (!project.linux) return jobs;
  for (const path of filesIn(`${LINUX_ARCH}/lib`)) {
    const included = matches(tree.text(path), /^#include <(.*\.c)>/gm).flatMap((name) => exportedSymbols(tree, name));
    offer(kernelLibraryJob(path, project), [...markedSymbols(tree, path), ...included]);
  }
  for (const name of matches(tree.text(`${LINUX_ARCH}/lib/tree-files.txt`), /^(\w.*)/gm)) {
    offer(kernelLibraryJob(`${LINUX}/${name}`, project), exportedSymbols(tree, name));
  }
  return jobs;
}

/** The core files of the kernel tree, if there is one, that define any of `names`. */
export function treeFilesDefining(tree: SourceTree, names: ReadonlySet<string>): Map<string, string[]> {
  const files = (tree.hasKernelTree ? CORE_FOLDERS : []).flatMap((folder) =>
    tree.list(`${LINUX}/${folder}`).flatMap((name) => (name.endsWith(".c") ? `${folder}/${name}` : [])),
  );
  const defined = (file: string): string[] =>
    [...new Set(exportedSymbols(tree, file))].filter((each) => names.has(each));
  return new Map(
    files
      .map((file): [string, string[]] => [`${LINUX}/${file}`, defined(file)])
      .filter(([, found]) => found.length > 0),
  );
}

function matches(text: string | undefined, pattern: RegExp): string[] {
  return [...(text?.matchAll(pattern) ?? [])].map((match) => match[1] ?? match[2]);
}

/** The names in lines such as `SNARL_LIB void *f(int x)`, `… int table[4] = {` and `… void (*signal(int n))(int)`. */
function markedSymbols(tree: SourceTree, path: string): string[] {
  return matches(tree.text(path), /^SNARL_LIB (.*)/gm).flatMap((line) => {
    const bare = line.replace(/__attribute__\s*\(\((?:[^()]|\([^()]*\))*\)\)/g, "");
    return /(\w+)\s*(?:\((?!\s*\*)|[[=;)]|$)/.exec(bare)?.[1] ?? [];
  });
}

/** What a file of the tree exports, and the functions that it defines with no `static` on the same line. */
function exportedSymbols(tree: SourceTree, name: string): string[] {
  const pattern = /^EXPORT_\w*SYMBOL\w*\((\w+)|^(?!static|extern)[a-z][\w *]*[ *](\w+)\([^;{]*\)\n\{/gm;
  return matches(tree.text(`${LINUX}/${name}`), pattern);
}
