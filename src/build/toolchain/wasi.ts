import { posix } from "node:path";

export const FOLDER = "folder";
export type FileEntry = Uint8Array | typeof FOLDER | undefined;

export interface ToolResult {
  status: number;
  /** What it printed, on either stream. */
  messages: string;
  /** The files that it wrote. */
  outputs: Map<string, Uint8Array>;
}

enum Errno {
  Success = 0,
  BadDescriptor = 8,
  Invalid = 28,
  NoEntry = 44,
  NotSupported = 58,
}

enum FileType {
  Unknown = 0,
  Folder = 3,
  Regular = 4,
}

const ROOT_DESCRIPTOR = 3;
const OPEN_CREATE = 1;

interface Node {
  id: number;
  type: FileType;
  bytes: Uint8Array;
  size: number;
}

class Exit {
  constructor(readonly status: number) {}
}

/** One run of a WASI command that reads files through `lookup`, writes only to memory and sees no clock. */
export class WasiProcess {
  private memory!: WebAssembly.Memory;
  private readonly nodes = new Map<string, Node>();
  private readonly written = new Set<string>();
  private readonly console: Node = { id: 0, type: FileType.Unknown, bytes: new Uint8Array(0), size: 0 };
  private readonly root: Node = { ...this.console, type: FileType.Folder };
  private readonly descriptors = [this.console, this.console, this.console, this.root].map((node) => ({ node, at: 0 }));
  private readonly args: Buffer[];
  private nextId = 1;

  constructor(
    args: readonly string[],
    private readonly lookup: (path: string) => FileEntry,
    /** Two paths with one identity are one file, as `#pragma once` needs to know. */
    private readonly identity: (path: string) => string = posix.normalize,
  ) {
    this.args = args.map((arg) => Buffer.from(`${arg}\0`));
  }

  run(module: WebAssembly.Module): ToolResult {
    const calls = this.calls();
    const imports = WebAssembly.Module.imports(module).map(({ name }) => [
      name,
      calls[name] ?? (() => Errno.NotSupported),
    ]);
    const { exports } = new WebAssembly.Instance(module, { wasi_snapshot_preview1: Object.fromEntries(imports) });
    this.memory = exports.memory as WebAssembly.Memory;
    let status = 0;
    let crash = "";
    try {
      (exports._start as () => void)();
    } catch (error) {
      if (error instanceof Exit) status = error.status;
      else if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) {
        status = -1;
        crash = `error: the compiler crashed (${error.message})\n`;
      } else throw error;
    }
    const contents = (node: Node): Uint8Array => node.bytes.subarray(0, node.size);
    const outputs = [...this.nodes].filter(([path]) => this.written.has(path));
    return {
      status,
      messages: Buffer.from(contents(this.console)).toString() + crash,
      outputs: new Map(outputs.map(([path, node]) => [path, contents(node)])),
    };
  }

  private get heap(): Buffer {
    return Buffer.from(this.memory.buffer);
  }

  private path(address: number, length: number): string {
    return this.heap.toString("utf8", address >>> 0, (address >>> 0) + length);
  }

  private find(path: string): Node | undefined {
    if (this.written.has(path)) return this.nodes.get(path);
    const entry = path === "." ? FOLDER : this.lookup(path);
    if (entry === undefined) return undefined;
    const key = this.identity(path);
    const node = this.nodes.get(key) ?? this.newNode(entry);
    this.nodes.set(key, node);
    return node;
  }

  private newNode(entry: Uint8Array | typeof FOLDER): Node {
    const bytes = entry === FOLDER ? new Uint8Array(0) : entry;
    return {
      id: this.nextId++,
      type: entry === FOLDER ? FileType.Folder : FileType.Regular,
      bytes,
      size: bytes.length,
    };
  }

  private put(path: string, node: Node): Node {
    this.nodes.set(path, node);
    this.written.add(path);
    return node;
  }

  private store(address: number, ...words: number[]): Errno {
    const { heap } = this;
    for (const [index, word] of words.entries()) heap.writeUInt32LE(word >>> 0, (address >>> 0) + index * 4);
    return Errno.Success;
  }

  private stat(node: Node | undefined, address: number): Errno {
    if (!node) return Errno.NoEntry;
    return this.store(address, 1, 0, node.id, 0, node.type, 0, 1, 0, node.size, 0, 0, 0, 0, 0, 0, 0);
  }

  private buffers(vectors: number, count: number): Buffer[] {
    const { heap } = this;
    return Array.from({ length: count }, (_, index) => {
      const start = heap.readUInt32LE((vectors >>> 0) + index * 8);
      return heap.subarray(start, start + heap.readUInt32LE((vectors >>> 0) + index * 8 + 4));
    });
  }

  private read(node: Node, from: number, buffers: Buffer[]): number {
    let at = from;
    for (const buffer of buffers) {
      const part = node.bytes.subarray(at, Math.min(at + buffer.length, node.size));
      buffer.set(part);
      at += part.length;
    }
    return at - from;
  }

  private write(node: Node, from: number, buffers: Buffer[]): number {
    let at = from;
    for (const buffer of buffers) {
      resize(node, Math.max(node.size, at + buffer.length));
      node.bytes.set(buffer, at);
      at += buffer.length;
    }
    return at - from;
  }

  private calls(): Record<string, (...args: never[]) => Errno> {
    const { descriptors, args } = this;
    return {
      args_sizes_get: (count: number, size: number) =>
        this.store(count, args.length) || this.store(size, Buffer.concat(args).length),
      args_get: (pointers: number, text: number) => {
        let at = text;
        for (const [index, arg] of args.entries()) {
          this.store(pointers + index * 4, at);
          at += arg.copy(this.heap, at);
        }
        return Errno.Success;
      },
      environ_sizes_get: (count: number, size: number) => this.store(count, 0) || this.store(size, 0),
      clock_time_get: (_clock: number, _precision: bigint, time: number) => this.store(time, 0, 0),
      random_get: (address: number, length: number) => {
        this.heap.fill(this.nextId++, address >>> 0, (address >>> 0) + length);
        return Errno.Success;
      },
      proc_exit: (status: number) => {
        throw new Exit(status);
      },
      fd_prestat_get: (fd: number, out: number) =>
        fd === ROOT_DESCRIPTOR ? this.store(out, 0, 1) : Errno.BadDescriptor,
      fd_prestat_dir_name: (_fd: number, out: number) => this.heap.write("/", out) && Errno.Success,
      fd_close: () => Errno.Success,
      fd_fdstat_get: (fd: number, out: number) => this.store(out, descriptors[fd].node.type, 0, -1, -1, -1, -1),
      fd_filestat_get: (fd: number, out: number) => this.stat(descriptors[fd].node, out),
      fd_filestat_set_size: (fd: number, size: bigint) => resize(descriptors[fd].node, Number(size)),
      fd_pread: (fd: number, vectors: number, count: number, at: bigint, out: number) =>
        this.store(out, this.read(descriptors[fd].node, Number(at), this.buffers(vectors, count))),
      fd_read: (fd: number, vectors: number, count: number, out: number) => {
        const length = this.read(descriptors[fd].node, descriptors[fd].at, this.buffers(vectors, count));
        descriptors[fd].at += length;
        return this.store(out, length);
      },
      fd_write: (fd: number, vectors: number, count: number, out: number) => {
        const { node, at } = descriptors[fd];
        const length = this.write(node, node === this.console ? node.size : at, this.buffers(vectors, count));
        descriptors[fd].at += length;
        return this.store(out, length);
      },
      fd_seek: (fd: number, offset: bigint, whence: number, out: number) => {
        const open = descriptors[fd];
        open.at = Number(offset) + [0, open.at, open.node.size][whence];
        return this.store(out, open.at, 0);
      },
      path_filestat_get: (_fd: number, _flags: number, path: number, length: number, out: number) =>
        this.stat(this.find(this.path(path, length)), out),
      path_open: (...[, , address, length, flags, , , , out]: number[]) => {
        const path = this.path(address, length);
        const node = flags & OPEN_CREATE ? this.put(path, this.newNode(new Uint8Array(0))) : this.find(path);
        return node ? this.store(out, descriptors.push({ node, at: 0 }) - 1) : Errno.NoEntry;
      },
      path_readlink: () => Errno.Invalid,
      path_rename: (...[, from, fromLength, , to, toLength]: number[]) => {
        const node = this.find(this.path(from, fromLength));
        if (node) this.put(this.path(to, toLength), node);
        return node ? Errno.Success : Errno.NoEntry;
      },
      path_unlink_file: () => Errno.Success,
    };
  }
}

function resize(node: Node, size: number): Errno {
  if (size > node.bytes.length) {
    const bytes = new Uint8Array(size * 2);
    bytes.set(node.bytes);
    node.bytes = bytes;
  }
  node.size = size;
  return Errno.Success;
}
