import { existsSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { type BuildFlags, build, type Project, resolveProject } from "../build/index.js";
import type { TargetModule } from "../module/module.js";
import { PACKAGE_ROOT } from "../util/paths.js";

/** A built target, with what its project says about fuzzing it. */
export interface Target {
  /** Safe as a file name. */
  name: string;
  module: TargetModule;
  /** The folder that the module's file names start from. */
  root: string;
  /** Seed programs or folders of them, and suppression files. */
  seeds: string[];
  suppressions: string[];
}

export interface BuildOptions extends BuildFlags {
  /** Hears of each slow step, and of none when the build is cached. */
  onProgress?: (step: string) => void;
}

function isBundled(project: Project): boolean {
  return (project.root + sep).startsWith(join(PACKAGE_ROOT, "targets") + sep);
}

/** `corpus/<name>` of the working folder, and for a bundled target the package's. */
export function seedFolders(name: string, bundled: boolean): string[] {
  const roots = bundled ? [".", relative(".", PACKAGE_ROOT)] : ["."];
  return roots.map((root) => join(root, "corpus", name)).filter((folder) => existsSync(folder));
}

export async function buildProject(project: Project, onProgress?: (step: string) => void): Promise<Target> {
  const { name, root, suppressions } = project;
  const seeds = [...project.seeds, ...seedFolders(name, isBundled(project))];
  return { name, module: await build(project, onProgress), root, seeds, suppressions };
}

/** Builds C files, a folder, or a bundled target by name. Builds are cached by their content. */
export async function buildTarget(sources: string | readonly string[], options: BuildOptions = {}): Promise<Target> {
  return buildProject(resolveProject([sources].flat(), options), options.onProgress);
}
