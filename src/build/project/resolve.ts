import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { UserError } from "../../model/errors.js";
import { PACKAGE_ROOT } from "../../util/paths.js";
import type { BuildFlags, Optimization, Project } from "../project.js";

export function bundledTargets(): string[] {
  return [];
}
export function sourceProject(name: string, text: string, flags: BuildFlags = {}): Project {
  return make(name, process.cwd(), [{ path: resolve(`${name}.c`), text }], flags);
}
export function resolveProject(targets: readonly string[], flags: BuildFlags = {}): Project {
  const paths = targets.map(
    (t) => [t, join(PACKAGE_ROOT, "targets", t), join(PACKAGE_ROOT, "targets", `${t}.c`)].find(existsSync) ?? t,
  );
  for (const path of paths) if (!existsSync(path)) throw new UserError(`${path}: no such file`);
  const files = paths.flatMap((p) =>
    statSync(p).isDirectory()
      ? readdirSync(p)
          .filter((n) => n.endsWith(".c"))
          .sort()
          .map((n) => resolve(p, n))
      : [resolve(p)],
  );
  return make(
    basename(paths[0], ".c"),
    dirname(files[0]),
    files.map((path) => ({ path })),
    flags,
  );
}
function make(name: string, root: string, files: { path: string; text?: string }[], flags: BuildFlags): Project {
  const common = {
    includes: (flags.includes ?? []).map((each) => resolve(each)),
    preludes: [],
    arguments: (flags.defines ?? []).map((each) => `-D${each}`),
  };
  return {
    name,
    root,
    sources: files.map((file) => ({ ...file, ...common })),
    optimization: String(flags.optimization ?? 1) as Optimization,
    stubUndefined: !!flags.stubUndefined,
    suppressions: [],
    seeds: [],
    options: {},
  };
}
