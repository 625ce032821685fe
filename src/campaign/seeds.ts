import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { UserError } from "../model/errors.js";
import type { ModuleInfo } from "../module/module.js";
import { describeSyscalls, formatProgram, parseProgram } from "../program/index.js";
import { withFileErrors } from "../store/index.js";
import { readText } from "../util/text.js";

export interface Seed {
  file: string;
  /** As Snarl would write it, so that it can be recognised in the corpus. */
  text: string;
}

/** The files themselves, and those directly inside the folders that end in `extension`, in a fixed order. */
export function listFiles(paths: readonly string[], extension: string): string[] {
  const files = paths.flatMap((path) =>
    withFileErrors(path, () => {
      if (!statSync(path).isDirectory()) return [path];
      const names = readdirSync(path).filter((name) => name.toLowerCase().endsWith(extension) && name[0] !== ".");
      return names.sort().map((name) => join(path, name));
    }),
  );
  return [...new Map(files.map((file) => [resolve(file), file])).values()];
}

/** With `onUnknown`, a call that the target no longer has is dropped, and is not an error. */
export function readSeeds(paths: readonly string[], info: ModuleInfo, onUnknown?: (problem: string) => void): Seed[] {
  const syscalls = describeSyscalls(info);
  return listFiles(paths, ".prog").map((file) => {
    const source = readText(file);
    const parse = (dropUnknown: boolean): Seed => ({
      file,
      text: formatProgram(parseProgram(source, syscalls, { file, dropUnknown }), syscalls),
    });
    try {
      return parse(false);
    } catch (error) {
      if (!onUnknown || !(error instanceof UserError)) throw error;
      const seed = parse(true);
      onUnknown(error.message);
      return seed;
    }
  });
}

/** Tells whether a program's text is valid as it stands for a build. */
export function programChecker(info: ModuleInfo): (text: string) => boolean {
  const syscalls = describeSyscalls(info);
  return (text) => {
    try {
      parseProgram(text, syscalls, { file: "corpus" });
      return true;
    } catch (error) {
      if (error instanceof UserError) return false;
      throw error;
    }
  };
}
