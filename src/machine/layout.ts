import { UserError } from "../model/errors.js";
import type { RunOptions } from "../model/options.js";
import type { ModuleInfo } from "../module/module.js";

/** What a call counts for against a thread's stack, since its frame may be V8's alone. */
const BYTES_PER_CALL = 64;
/** As on Linux, where `main` may well hold arrays of megabytes. */
const MAIN_STACK_BYTES = 8 << 20;
const LEAST_SAVED_STACK_BYTES = 64 << 10;
/** Addresses stay positive as 32-bit integers, and so does an address plus a small size. */
const ADDRESS_SPACE = 0x7fff0000;

/** One thread's memory, from low to high. Target code may touch only the stack and the thread-locals. */
export interface ThreadArea {
  stackBottom: number;
  /** The thread-locals start here. */
  stackTop: number;
  shadowStack: number;
  /** Asyncify's buffer. */
  savedStack: number;
  end: number;
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

/** Linear memory: null pages, the module's data, the heap, then an area for each thread. */
export class Layout {
  readonly heapBase: number;
  readonly heapEnd: number;
  readonly totalBytes: number;
  private readonly stackBytes: number;
  private readonly visibleBytes: number;
  private readonly shadowStackBytes: number;
  private readonly savedStackBytes: number;
  private readonly areaBytes: number;
  /** Where the areas start. Below it, the stack of `main` goes on down to the heap. */
  private readonly areasBase: number;

  constructor(info: ModuleInfo, options: RunOptions, isProgram: boolean) {
    this.heapBase = alignUp(info.dataEnd + 64, 4096);
    this.heapEnd = alignUp(this.heapBase + options.heapBytes, 4096);
    this.stackBytes = alignUp(options.stackBytes, 4096);
    this.visibleBytes = this.stackBytes + alignUp(info.tls.size, 64);
    this.shadowStackBytes = (this.stackBytes / BYTES_PER_CALL) * 4;
    this.savedStackBytes = Math.max(this.stackBytes / 2, LEAST_SAVED_STACK_BYTES);
    // The odd lines keep the threads' hot stack tops out of one another's cache sets.
    this.areaBytes = this.visibleBytes + this.shadowStackBytes + this.savedStackBytes + 17 * 64;
    this.areasBase = this.heapEnd + (isProgram ? Math.max(MAIN_STACK_BYTES - this.stackBytes, 0) : 0);
    this.totalBytes = alignUp(this.areasBase + this.areaBytes * (options.maxThreads + 1), 65536);
    if (this.totalBytes > ADDRESS_SPACE) {
      throw new UserError(
        `the target's data, the heap and ${options.maxThreads} threads' stacks need ${Math.ceil(this.totalBytes / 2 ** 20)} MB, ` +
          "and the machine has 2047 MB: lower --max-threads, --stack or --heap",
      );
    }
  }

  area(thread: number): ThreadArea {
    const start = (this.areasBase + thread * this.areaBytes) | 0;
    const shadowStack = (start + this.visibleBytes) | 0;
    return {
      stackBottom: thread === 0 ? this.heapEnd | 0 : start,
      stackTop: (start + this.stackBytes) | 0,
      shadowStack,
      savedStack: (shadowStack + this.shadowStackBytes) | 0,
      end: (shadowStack + this.shadowStackBytes + this.savedStackBytes) | 0,
    };
  }

  /** The thread whose stack or thread-locals hold the whole range, or -1. */
  ownerOf(address: number, size: number): number {
    if (address < this.heapEnd || size < 0) return -1;
    const thread = address < this.areasBase ? 0 : ((address - this.areasBase) / this.areaBytes) | 0;
    return address - this.areasBase - thread * this.areaBytes + size <= this.visibleBytes ? thread : -1;
  }
}
