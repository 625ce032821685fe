import { readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { isAbsolute, join, relative, resolve, sep } from "node:path";
import { UserError } from "../../model/errors.js";

/** Folders that hold no sources of a project's own. */
const SKIPPED = /^(\..*|node_modules|CMakeFiles)$/;

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** The path with its links resolved, so that one file has one name. */
export function canonical(path: string): string {
  return statOf(path) ? realpathSync(path) : resolve(path);
}

/** A path as the user would type it. */
export function shown(path: string): string {
  const rest = relative(process.cwd(), path);
  return rest.startsWith("..") || isAbsolute(rest) ? path : rest || ".";
}

function children(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** `folder` and the folders below it. Links are not followed, since they may loop. */
function foldersUnder(folder: string): string[] {
  try {
    const inner = readdirSync(folder, { withFileTypes: true }).filter(
      (each) => each.isDirectory() && !SKIPPED.test(each.name),
    );
    return [
      folder,
      ...inner
        .map(({ name }) => name)
        .sort()
        .flatMap((name) => foldersUnder(join(folder, name))),
    ];
  } catch (error) {
    if (!statOf(folder)?.isDirectory()) return [];
    throw new UserError(`cannot read ${shown(folder)}: ${(error as NodeJS.ErrnoException).code}`);
  }
}

/** The paths that match a pattern with `*`, `?` and `**`. */
function expand(base: string, pattern: string): string[] {
  const whole = resolve(base, pattern);
  if (statOf(whole)) return [whole];
  const parts = pattern.split(/[\\/]/);
  let found = [isAbsolute(pattern) ? `${parts.shift()}${sep}` : base];
  for (const part of parts) {
    const source = part
      .replace(/[.+^${}()|[\]]/g, "\\$&")
      .replaceAll("*", ".*")
      .replaceAll("?", ".");
    // Accents are composed on some systems and not on others.
    const matches = (name: string): boolean =>
      name[0] !== "." && new RegExp(`^${source.normalize()}$`).test(name.normalize());
    found = found.flatMap((folder) => {
      if (part === "**") return foldersUnder(folder);
      const names = statOf(join(folder, part)) ? [part] : children(folder).filter(matches);
      return names.map((name) => join(folder, name));
    });
  }
  return found;
}

/** The C files that a file's name, a folder or a pattern stands for. */
export function findSources(base: string, pattern: string): string[] {
  const isSource = (path: string): boolean => path.endsWith(".c") && !!statOf(path)?.isFile();
  const within = (folder: string): string[] =>
    children(folder)
      .filter((name) => name[0] !== ".")
      .map((name) => join(folder, name));
  return expand(base, pattern)
    .flatMap((path) => (statOf(path)?.isDirectory() ? foldersUnder(path).flatMap(within) : path))
    .filter(isSource);
}
