import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { isAbsolute, join, posix, relative, resolve, sep } from "node:path";
import { PACKAGE_ROOT } from "../util/paths.js";
import { decodeText } from "../util/text.js";
import { generatedHeader, KBUILD } from "./kbuild.js";
import type { Project } from "./project.js";
import { type FileEntry, FOLDER } from "./toolchain/wasi.js";

/** The compiler sees files under these names, so that a module does not depend on where they lie. */
export const TARGET = "<target>";
export const SNARL = "<snarl>";
export const LINUX = "<linux>";

export function isSnarlFile(path: string): boolean {
  return path.startsWith(SNARL) || path.startsWith("<toolchain>");
}

/** Snarl's own files, and a kernel tree's headers and helpers. */
export function isSystemFile(path: string): boolean {
  const helpers = /^\/(include\/|arch\/|kernel\/sched\/|lib\/(string|find_bit|bitmap)\.c$)/;
  return isSnarlFile(path) || (path.startsWith(LINUX) && helpers.test(path.slice(LINUX.length)));
}

/** A file's name in a module. */
export function modulePath(path: string): string {
  return posix.normalize(path.startsWith(`${TARGET}/`) ? path.slice(TARGET.length + 1) : path);
}

function inside(folder: string, path: string): string | undefined {
  const rest = relative(folder, path);
  return rest.split(sep)[0] === ".." || isAbsolute(rest) ? undefined : rest;
}

/** The compiler takes only UTF-8, in which a Latin-1 file's `'é'` would no longer be one byte. */
function asUtf8(bytes: Buffer): Buffer {
  const text = decodeText(bytes);
  if (isUtf8(bytes) || bytes.includes(0)) return Buffer.from(text);
  return Buffer.from(text.replace(/(?<=[^\w"]')[\x80-\xff](?=')/g, (byte) => `\\${byte.charCodeAt(0).toString(8)}`));
}

/** The files of one build, as the compiler sees them. Each is read once, so a build sees one state of it. */
export class SourceTree {
  private readonly mounts: Map<string, string>;
  private readonly entries = new Map<string, FileEntry>();
  private readonly digests = new Map<string, string>();
  /** Each hears of every path that is looked up, found or not. */
  readonly watchers = new Set<Set<string>>();

  constructor(private readonly project: Project) {
    this.mounts = new Map([
      [TARGET, project.root],
      [SNARL, PACKAGE_ROOT],
    ]);
    if (project.linux) this.mounts.set(LINUX, project.linux);
    for (const { path, text } of project.sources) {
      if (text !== undefined) this.entries.set(this.virtualPath(path), Buffer.from(text));
    }
  }

  get hasKernelTree(): boolean {
    return this.mounts.has(LINUX);
  }

  virtualPath(path: string): string {
    const { linux, root } = this.project;
    const inLinux = linux && inside(linux, path);
    const inSnarl = inside(join(PACKAGE_ROOT, "include"), path);
    let parts = [TARGET, relative(root, path)];
    if (linux && inLinux !== undefined) parts = [LINUX, inLinux];
    else if (inSnarl !== undefined) parts = [SNARL, "include", inSnarl];
    return parts.filter(Boolean).join("/").split(sep).join("/");
  }

  realPath(path: string): string {
    const [mount] = path.split("/", 1);
    const folder = this.mounts.get(mount);
    const rest = path.slice(mount.length + 1);
    if (folder === undefined) return resolve("/", path);
    // Not joined, since `..` after a symbolic link is the system's to resolve.
    return isAbsolute(rest) ? rest : `${folder}${sep}${rest}`;
  }

  /** Rewrites the paths in a message as the user would type them. */
  forUser(message: string): string {
    return message.replace(/\/?(<(?:target|linux)>\/[^:\n'"]*)/g, (_, path: string) => {
      const real = resolve(this.realPath(path));
      if (this.project.sources.some((source) => source.text !== undefined && source.path === real))
        return modulePath(path);
      return inside(process.cwd(), real) ?? real;
    });
  }

  /** A path that ends in `/*` gives the names in that folder, one to a line. */
  read(path: string): FileEntry {
    for (const watcher of this.watchers) watcher.add(path);
    return this.peek(path);
  }

  text(path: string): string | undefined {
    const entry = this.read(path);
    return entry instanceof Uint8Array ? Buffer.from(entry).toString() : undefined;
  }

  list(folder: string): string[] {
    return this.text(`${folder}/*`)?.split("\n") ?? [];
  }

  identity(path: string): string {
    try {
      return realpathSync.native(this.realPath(path));
    } catch {
      return posix.normalize(path);
    }
  }

  digest(path: string): string {
    let digest = this.digests.get(path);
    if (digest === undefined) {
      const entry = this.peek(path);
      digest = entry instanceof Uint8Array ? createHash("sha1").update(entry).digest("hex") : String(entry);
      this.digests.set(path, digest);
    }
    return digest;
  }

  private peek(path: string): FileEntry {
    if (!this.entries.has(path)) {
      const entry = path.startsWith(KBUILD)
        ? generatedHeader(path.slice(KBUILD.length + 1), (name) => this.peek(`${LINUX}/${name}`))
        : this.load(this.realPath(path));
      this.entries.set(path, entry);
    }
    return this.entries.get(path);
  }

  private load(path: string): FileEntry {
    try {
      if (path.endsWith("/*")) return Buffer.from(readdirSync(path.slice(0, -2)).sort().join("\n"));
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isDirectory()) return FOLDER;
      return stats?.isFile() ? asUtf8(readFileSync(path)) : undefined;
    } catch {
      return undefined;
    }
  }
}
