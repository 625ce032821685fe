import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, posix } from "node:path";
import { tuneEngineForTools } from "./engine.js";
import { type FileEntry, FOLDER, type ToolResult, WasiProcess } from "./wasi.js";

/** Where the tools see the toolchain's own headers and libraries. */
export const TOOLCHAIN = "<toolchain>";

const TAR_BLOCK = 512;

export interface ToolFiles {
  read(path: string): FileEntry;
  identity?(path: string): string;
}

let llvm: WebAssembly.Module | undefined;
let resources: Map<string, FileEntry> | undefined;

/**
 * Runs clang or wasm-ld. The package's own runner copies every resource for each call and cannot tell which files were
 * read, so its WASI binary is run directly.
 */
export function runTool(args: readonly string[], files: ToolFiles): ToolResult {
  const restore = tuneEngineForTools();
  try {
    llvm ??= new WebAssembly.Module(packageFile("llvm.core.wasm"));
    const lookup = (path: string): FileEntry => (path.startsWith(TOOLCHAIN) ? resource(path) : files.read(path));
    return new WasiProcess(["llvm", ...args], lookup, files.identity?.bind(files)).run(llvm);
  } finally {
    restore();
  }
}

function packageFile(name: string): Buffer<ArrayBuffer> {
  return readFileSync(join(dirname(createRequire(import.meta.url).resolve("@yowasp/clang")), name));
}

function resource(path: string): FileEntry {
  resources ??= indexTar(packageFile("llvm-resources.tar"));
  return resources.get(posix.normalize(path).replace(/\/$/, ""));
}

function indexTar(tar: Buffer): Map<string, FileEntry> {
  const entries = new Map<string, FileEntry>([[TOOLCHAIN, FOLDER]]);
  const field = (at: number, length: number): string => tar.toString("latin1", at, at + length).split("\0", 1)[0];
  for (let at = 0; tar[at]; ) {
    const size = Number.parseInt(field(at + 124, 12), 8);
    const start = at + TAR_BLOCK;
    const path = `${TOOLCHAIN}/${field(at, 100)}`.replace(/\/$/, "");
    entries.set(path, field(at + 156, 1) === "5" ? FOLDER : tar.subarray(start, start + size));
    at = start + Math.ceil(size / TAR_BLOCK) * TAR_BLOCK;
  }
  return entries;
}
