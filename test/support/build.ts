import { type BuildFlags, build, resolveProject, sourceProject } from "../../src/build/index.js";
import type { TargetModule } from "../../src/module/module.js";

/** Builds one C text, which the module knows as `test.c`. */
export function buildSource(text: string, flags: BuildFlags = {}): Promise<TargetModule> {
  return build(sourceProject("test", text, flags));
}

/** Builds C files, a folder or a bundled target. */
export async function buildFiles(paths: readonly string[], flags: BuildFlags = {}): Promise<TargetModule> {
  return build(resolveProject(paths, flags));
}
