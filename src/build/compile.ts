import { UserError } from "../model/errors.js";
import { cached } from "./cache.js";
import { explainErrors } from "./diagnostics.js";
import { withoutAssemblyOperands } from "./foreign-assembly.js";
import { instrument } from "./instrument/index.js";
import { SNARL, type SourceTree } from "./source-tree.js";
import { runTool, type ToolFiles } from "./toolchain/llvm.js";
import type { CompiledUnit } from "./unit.js";

const CLANG = ["clang", "-cc1", "-triple", "wasm32-unknown-unknown", "-target-cpu", "generic"];

const llvmOptions = (...options: string[]): string[] => options.flatMap((option) => ["-mllvm", option]);

const FRONT_END = [
  "-emit-llvm",
  "-nostdsysteminc",
  "-nobuiltininc",
  "-fgnuc-version=4.2.1",
  "-ferror-limit",
  "10",
  "-debug-info-kind=constructor",
  "-dwarf-version=5",
  "-fexperimental-assignment-tracking=disabled",
  "-fsanitize-coverage-type=3",
  "-fsanitize-coverage-trace-pc",
  // ThreadSanitizer's attribute keeps the optimiser from inventing loads; its hooks are of no use.
  "-fsanitize=thread",
  ...llvmOptions(
    ...["memory-accesses", "atomics", "func-entry-exit", "memintrinsics"].map((each) => `-tsan-instrument-${each}=0`),
  ),
  ...llvmOptions("-disable-licm-promotion"),
  // Reports need each access and call to keep its own line, each variable its own shape, and each call its frame.
  ...llvmOptions("-hoist-common-insts=false", "-sink-common-insts=false", "-pick-merged-source-locations"),
  "-fkeep-persistent-storage-variables",
  "-fno-optimize-sibling-calls",
  "-disable-lifetime-markers",
  // As kernels are built. Without builtins, a `malloc` and its double `free` are not optimised away.
  "-relaxed-aliasing",
  "-fwrapv",
  "-fwrapv-pointer",
  "-fno-delete-null-pointer-checks",
  "-fno-finite-loops",
  "-fno-builtin",
  // Old C. Clang makes errors of many things that gcc only warns of.
  "-fcommon",
  "-w",
  "-Wno-everything",
];

const BACK_END = ["-O1", "-disable-llvm-passes", "-emit-obj", "-w", "-x", "ir", "in.ll", "-o", "out.o"];

/** One file to compile, with the arguments that only it has. */
export interface Job {
  path: string;
  arguments: string[];
}

export async function compile(tree: SourceTree, job: Job, onStart: () => void): Promise<CompiledUnit> {
  const packed = await cached(tree, ["object", job, tree.digest(job.path)], () => {
    onStart();
    const core =
      tree.text(`${SNARL}/include/snarl.h`)?.matchAll(/^(?!SNARL_|typedef)\w[\w ]*[ *](snarl_\w+)\(/gm) ?? [];
    const { text, unit } = instrument(
      optimisedIr(tree, job),
      job.path,
      [...core].map(([, name]) => name),
    );
    return Buffer.concat([Buffer.from(`${JSON.stringify(unit)}\n`), assemble(text, job.path)]);
  });
  const bytes = Buffer.from(packed.buffer, packed.byteOffset, packed.length);
  const end = bytes.indexOf("\n");
  return { unit: JSON.parse(bytes.toString("utf8", 0, end)), object: bytes.subarray(end + 1) };
}

function optimisedIr(tree: SourceTree, job: Job): string {
  const run = (files: ToolFiles) =>
    runTool([...CLANG, ...FRONT_END, ...job.arguments, "-x", "c", job.path, "-o", "out.ll"], files);
  const identity = (path: string): string => tree.identity(path);
  const read: ToolFiles["read"] = (path) => (/^(out\.ll|proc\/self\/fd)$/.test(path) ? undefined : tree.read(path));
  let result = run({ read, identity });
  if (result.status !== 0 && /error: .*\basm\b/.test(result.messages)) {
    result = run({ read: (path) => withoutAssemblyOperands(read(path)), identity });
  }
  const output = result.outputs.get("out.ll");
  if (result.status !== 0 || !output) throw new UserError(explainErrors(job.path, result.messages, tree.hasKernelTree));
  return Buffer.from(output).toString();
}

/** IR to an object file. */
export function assemble(text: string, path: string): Uint8Array {
  const input = Buffer.from(text);
  const result = runTool([...CLANG, ...BACK_END], { read: (name) => (name === "in.ll" ? input : undefined) });
  const object = result.outputs.get("out.o");
  if (result.status === 0 && object) return object;
  throw new UserError(
    `cannot generate code for ${path}, which uses something that Snarl does not support:\n${result.messages}`,
  );
}
