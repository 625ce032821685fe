import type { Job } from "./compile.js";
import { KBUILD } from "./kbuild.js";
import type { Project, Source } from "./project.js";
import { LINUX, SNARL, type SourceTree, TARGET } from "./source-tree.js";
import { TOOLCHAIN } from "./toolchain/llvm.js";

export const INCLUDE = `${SNARL}/include`;
export const LINUX_ARCH = `${INCLUDE}/linux-arch`;

const DEFINES = [
  "-D__SNARL__=1",
  "-U__SANITIZE_THREAD__",
  "-D__builtin_return_address(level)=((void *)0)",
  // In files that were preprocessed for i386.
  "-D__regparm__(count)=",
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
  ...searching([LINUX_ARCH, `${LINUX}/include`, `${LINUX}/include/uapi`, LINUX, KBUILD]),
  ...["kconfig.h", "compiler_types.h"].flatMap((name) => ["-include", `linux/${name}`]),
];

export function sourceJob(tree: SourceTree, project: Project, source: Source): Job {
  return {
    path: tree.virtualPath(source.path),
    arguments: [
      `-O${project.optimization}`,
      ...DEFINES,
      ...source.includes.map((folder) => `-I${tree.virtualPath(folder)}`),
      ...(project.linux ? KERNEL_HEADERS : OWN_HEADERS),
      ...source.preludes.flatMap((path) => ["-include", `/${tree.virtualPath(path)}`]),
      ...source.arguments,
    ],
  };
}

/** A file that none of a target's flags apply to, so that all targets share its object. */
export function libraryJob(path: string): Job {
  return { path, arguments: ["-O1", ...DEFINES, ...OWN_HEADERS] };
}

/** The same in a kernel tree, whose structures depend on the target's CONFIG options. */
export function kernelLibraryJob(path: string, project: Project): Job {
  const options = project.sources[0].arguments.filter((each) => each.startsWith("-DCONFIG_"));
  return { path, arguments: ["-O1", ...DEFINES, ...KERNEL_HEADERS, ...options] };
}
