import { createHash, randomUUID } from "node:crypto";
import { readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { makeFolder } from "../util/folders.js";
import { PACKAGE_ROOT } from "../util/paths.js";
import { builderFingerprint } from "./fingerprint.js";
import type { SourceTree } from "./source-tree.js";

const MAX_READ_SETS = 8;
const CHECKSUM_BYTES = 32;
const MAX_AGE_MS = 30 * 24 * 3600 * 1000;

let fingerprint: string | undefined;

export function cacheFolder(): string {
  const { SNARL_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (SNARL_CACHE_DIR) return SNARL_CACHE_DIR;
  const usual = process.platform === "darwin" ? join(homedir(), "Library", "Caches") : join(homedir(), ".cache");
  return join(XDG_CACHE_HOME || LOCALAPPDATA || usual, "snarl");
}

const sha256 = (data: string | Uint8Array): Buffer => createHash("sha256").update(data).digest();

/**
 * Remembers what `compute` gives for a recipe and the state of every path that it looks up in `tree`. As in ccache,
 * the recipe leads to the sets of paths that it has read before, and their contents lead to the result.
 */
export async function cached(
  tree: SourceTree,
  recipe: unknown,
  compute: () => Uint8Array | Promise<Uint8Array>,
): Promise<Uint8Array> {
  fingerprint ??= builderFingerprint(PACKAGE_ROOT);
  const key = sha256(JSON.stringify([fingerprint, recipe])).toString("hex");
  const resultKey = (paths: string[]): string =>
    sha256(JSON.stringify([key, paths, paths.map((path) => tree.digest(path))])).toString("hex");
  const readSets: string[][] = JSON.parse(load(key)?.toString() ?? "[]");
  for (const paths of readSets) {
    const result = load(resultKey(paths));
    if (!result) continue;
    for (const path of paths) tree.read(path);
    return result;
  }
  const watcher = new Set<string>();
  tree.watchers.add(watcher);
  try {
    const result = await compute();
    const paths = [...watcher].sort();
    const others = readSets.filter((other) => other.join() !== paths.join());
    save(resultKey(paths), result);
    save(key, Buffer.from(JSON.stringify([paths, ...others].slice(0, MAX_READ_SETS))));
    return result;
  } finally {
    tree.watchers.delete(watcher);
  }
}

function locate(key: string): { folder: string; file: string } {
  const folder = join(cacheFolder(), "build", key.slice(0, 2));
  return { folder, file: join(folder, key.slice(2)) };
}

function load(key: string): Buffer | undefined {
  try {
    const stored = readFileSync(locate(key).file);
    const bytes = stored.subarray(CHECKSUM_BYTES);
    return sha256(bytes).equals(stored.subarray(0, CHECKSUM_BYTES)) ? bytes : undefined;
  } catch {
    return undefined;
  }
}

/** Renamed into place, since other processes share the folder. A cache that cannot be written only costs time. */
function save(key: string, bytes: Uint8Array): void {
  const { folder, file } = locate(key);
  try {
    makeFolder(folder);
    const temporary = `${file}.${randomUUID()}`;
    writeFileSync(temporary, Buffer.concat([sha256(bytes), bytes]));
    renameSync(temporary, file);
    for (const name of readdirSync(folder)) {
      if (Date.now() - statSync(join(folder, name)).mtimeMs > MAX_AGE_MS) rmSync(join(folder, name), { force: true });
    }
  } catch {}
}
