import type { Job } from "./compile.js";
import type { Project, Source } from "./project.js";
import { LINUX, SNARL, type SourceTree, TARGET } from "./source-tree.js";
import { TOOLCHAIN } from "./toolchain/llvm.js";

const INCLUDE = `${SNARL}/include`;
const LINUX_ARCH = `${INCLUDE}/linux-arch`;

const DEFINES = [
  "-D__SNARL__=1",
  "-U__SANITIZE_THREAD__",
  "-D__builtin_return_address(level)=((void *)0)",
  `-fmacro-prefix-map=${TARGET}/=`,
];

const searching = (folders: string[]): string[] => folders.flatMap((folder) => ["-internal-isystem", folder]);

const OWN_HEADERS = searching([
  INCLUDE,
  `${INCLUDE}/libc`,
  `${TOOLCHAIN}/include`,
  `${TOOLCHAIN}/include/wasm32-wasip1`,
]);

/** As Kbuild compiles a file, with Snarl as the architecture. */
const KERNEL_HEADERS = [
  "-std=gnu11",
  "-D__KERNEL__",
  '-DKBUILD_MODNAME="snarl"',
  '-DKBUILD_BASENAME="snarl"',
  '-DKBUILD_MODFILE="snarl"',
  "-D__KBUILD_MODNAME=snarl",
  ...searching([LINUX_ARCH, `${LINUX}/include`, `${LINUX}/include/uapi`, LINUX, `${LINUX_ARCH}/fallback`]),
  ...["kconfig.h", "compiler_types.h"].flatMap((name) => ["-include", `${LINUX}/include/linux/${name}`]),
];

export function sourceJob(tree: SourceTree, project: Project, source: Source): Job {
  return {
    path: tree.virtualPath(source.path),
    arguments: [
      `-O${project.optimization}`,
      ...DEFINES,
      ...source.includes.map((folder) => `-I${tree.virtualPath(folder)}`),
      ...(project.linux ? KERNEL_HEADERS : OWN_HEADERS),
      ...source.preludes.flatMap((path) => ["-include", tree.virtualPath(path)]),
      ...source.arguments,
    ],
  };
}

/** The port's files, by the symbols that they define. None of a target's flags apply, so all targets share their objects. */
export function libraryJobs(tree: SourceTree, project: Project): Map<string, Job> {
  const folder = project.linux ? `${LINUX_ARCH}/lib` : `${INCLUDE}/lib`;
  const jobs = new Map<string, Job>();
  for (const name of tree.list(folder).filter((each) => each.endsWith(".c"))) {
    const job = {
      path: `${folder}/${name}`,
      arguments: ["-O1", ...DEFINES, ...(project.linux ? KERNEL_HEADERS : OWN_HEADERS)],
    };
    for (const [, line] of tree.text(job.path)?.matchAll(/^SNARL_LIB (.*)/gm) ?? []) {
      const symbol = definedSymbol(line);
      if (symbol && !jobs.has(symbol)) jobs.set(symbol, job);
    }
  }
  return jobs;
}

/** The name in a line such as `void *f(int x)`, `int table[4] = {` or `void (*signal(int n))(int)`. */
function definedSymbol(line: string): string | undefined {
  const bare = line.replace(/__attribute__\s*\(\((?:[^()]|\([^()]*\))*\)\)/g, "");
  return /(\w+)\s*(?:\((?!\s*\*)|[[=;)]|$)/.exec(bare)?.[1];
}
