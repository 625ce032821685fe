import { Ram } from "../memory/ram.js";
import { Register } from "../module/abi.js";
import type { ModuleInfo, TargetModule } from "../module/module.js";
import type { Board } from "./board.js";
import type { Thread } from "./thread.js";

export type GuestFunction = (...args: (number | bigint)[]) => number | bigint | undefined;

/** Covers what a leaf function or the back end puts below the stack pointer unannounced. */
const STACK_MARGIN = 256;
const STACK_ENDS = 32;

/** The WebAssembly instance, and the mechanics of stopping one thread in it and starting another. */
export class Guest {
  readonly ram: Ram;
  readonly constructors: GuestFunction | undefined;
  /** The running thread's stack is being saved. */
  unwinding = false;
  private readonly info: ModuleInfo;
  private readonly words: Int32Array;
  private readonly table: WebAssembly.Table;
  private readonly functions: (GuestFunction | undefined)[] = [];
  private readonly enter: (stackPointer: number, buffer: number) => void;
  private readonly leave: () => number;
  private readonly startUnwind: (buffer: number) => void;
  private readonly stopRewind: () => void;

  constructor(module: TargetModule, board: Board, imports: WebAssembly.ModuleImports) {
    const exports = board.instantiate(imports);
    this.info = module.info;
    this.ram = new Ram(board.memory.buffer, board.dirtyLines);
    this.words = this.ram.words;
    this.table = exports.__indirect_function_table as WebAssembly.Table;
    this.constructors = exports.__wasm_call_ctors as GuestFunction | undefined;
    this.enter = exports.snarl_enter as Guest["enter"];
    this.leave = exports.snarl_leave as Guest["leave"];
    this.startUnwind = exports.asyncify_start_unwind as Guest["startUnwind"];
    this.stopRewind = exports.asyncify_stop_rewind as Guest["stopRewind"];
  }

  functionAt(index: number): GuestFunction | undefined {
    if (index <= 0) return undefined;
    const known = this.functions[index];
    if (known || index >= this.table.length) return known;
    this.functions[index] = this.table.get(index) ?? undefined;
    return this.functions[index];
  }

  /** Runs the thread's function until it returns or `suspend` is called; `thread.suspended` says which. */
  run(thread: Thread): number | bigint | undefined {
    const { words } = this;
    const { area, args } = thread;
    if (!thread.suspended) {
      thread.stackPointer = area.stackTop;
      for (let i = 0; i < args.length; i++) words[(Register.Arguments >> 2) + i] = 0;
    }
    words[Register.Frame >> 2] = thread.frame;
    words[Register.FrameLimit >> 2] = area.savedStack;
    words[Register.StackMark >> 2] = thread.stackMark;
    words[Register.TlsOffset >> 2] = area.stackTop - this.info.tls.address;
    this.enter(thread.stackPointer, thread.suspended ? area.savedStack : 0);
    const code = thread.function as GuestFunction;
    const result = args.length > 6 ? code(...args) : code(args[0], args[1], args[2], args[3], args[4], args[5]);
    if (this.unwinding) {
      this.unwinding = false;
      const savedEnd = words[area.savedStack >> 2];
      if (savedEnd > area.end) {
        words.fill(0, area.end >> 2, (savedEnd + 3) >> 2);
        throw new RangeError("the call stack is too large to save");
      }
      thread.stackPointer = this.leave();
    }
    return result;
  }

  /** From an import, which must then return at once. It is called again when the thread resumes. */
  suspend(thread: Thread): void {
    const { savedStack, end } = thread.area;
    this.words[savedStack >> 2] = savedStack + 8;
    this.words[(savedStack >> 2) + 1] = end;
    thread.frame = this.words[Register.Frame >> 2];
    thread.suspended = this.unwinding = true;
    this.startUnwind(savedStack);
  }

  /** From the import in which a thread was suspended. */
  resumed(thread: Thread): void {
    thread.suspended = false;
    this.stopRewind();
  }

  /** After an exception has torn through a switch. */
  recover(thread: Thread): void {
    const { savedStack, end } = thread.area;
    this.words[savedStack >> 2] = savedStack + 8;
    this.words[(savedStack >> 2) + 1] = end;
    this.unwinding = false;
    this.startUnwind(savedStack);
    this.leave();
  }

  setRegister(register: Register, value: number): void {
    this.words[register >> 2] = value;
  }

  /** The sites of the calls that a thread is in, innermost first. A deep stack loses its middle. */
  callers(thread: Thread, isRunning: boolean): number[] {
    const frame = isRunning && !thread.suspended ? this.words[Register.Frame >> 2] : thread.frame;
    const sites: number[] = [];
    const top = Math.min(frame, thread.area.savedStack);
    const { shadowStack } = thread.area;
    for (let at = top - 4; at >= shadowStack; at -= 4) {
      if (sites.length === STACK_ENDS) at = Math.min(at, shadowStack + 4 * (STACK_ENDS - 1));
      sites.push(this.words[at >> 2]);
    }
    return sites;
  }

  popCall(thread: Thread): void {
    this.words[Register.Frame >> 2] = Math.max(this.words[Register.Frame >> 2] - 4, thread.area.shadowStack);
  }

  /** The running thread's innermost call from outside helpers, or else `site`. */
  blame(thread: Thread, site: number, helperOnly: Uint8Array): number {
    const { words } = this;
    const base = thread.area.shadowStack >> 2;
    for (let at = (words[Register.Frame >> 2] >> 2) - 1; at >= base; at--) {
      if (helperOnly[words[at]] === 0) return words[at];
    }
    return site;
  }

  /** Notes that the stack reaches this low. False if it has overflowed. */
  growStack(thread: Thread, stackPointer: number): boolean {
    const { stackBottom, stackTop } = thread.area;
    const mark = (stackPointer - STACK_MARGIN) & ~63;
    if (mark - STACK_MARGIN < stackBottom || stackPointer > stackTop) return false;
    thread.stackMark = Math.min(mark, thread.stackMark);
    this.setRegister(Register.StackMark, thread.stackMark);
    return true;
  }

  /** Zeroes what earlier executions left, so that reading an uninitialised local replays. */
  clearStack(thread: Thread): void {
    const { stackTop } = thread.area;
    if (thread.stackMark === stackTop) return;
    this.words.fill(0, (thread.stackMark - STACK_MARGIN) >> 2, stackTop >> 2);
    thread.stackMark = stackTop;
  }

  initializeThreadLocals(thread: Thread): void {
    const { address, size } = this.info.tls;
    const { bytes } = this.ram;
    const to = thread.area.stackTop;
    if (size > 32) bytes.copyWithin(to, address, address + size);
    else for (let i = 0; i < size; i++) bytes[to + i] = bytes[address + i];
  }

  /** A hash of all that is private to a suspended thread: its registers and its stack. */
  stateHash(thread: Thread): number {
    const { savedStack, stackTop } = thread.area;
    const registers = this.hashWords(1, savedStack + 8, this.words[savedStack >> 2]);
    // A leaf function may keep its frame below the stack pointer.
    return this.hashWords(registers, Math.min(thread.stackPointer, thread.stackMark), stackTop);
  }

  private hashWords(seed: number, from: number, to: number): number {
    let hash = seed;
    for (let at = from >> 2; at < (to + 3) >> 2; at++) {
      hash = Math.imul(hash ^ this.words[at], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash;
  }
}
