import { posix } from "node:path";

/** A module names its files from the target's folder. Other tools want them from the repository's root. */
export function sourcePath(file: string, sourceRoot: string): string {
  const path = file.replaceAll("\\", "/");
  return isAbsolutePath(path) ? path : posix.join(sourceRoot.replaceAll("\\", "/"), path);
}

export function isAbsolutePath(path: string): boolean {
  return /^([A-Za-z]:)?\//.test(path);
}

/** One of Snarl's own headers, which is in no user's repository. */
export function isBundledFile(file: string): boolean {
  return file.startsWith("<snarl>/");
}
