import { type Argument, type Call, MAX_VARIABLES, type ResourceArgument } from "../model/program.js";
import type { Entry } from "../module/module.js";
import { type Block, REDZONE } from "./heap.js";
import type { Machine } from "./machine.js";
import type { Thread } from "./thread.js";

const MAX_ERRNO = 4095;

/** A variable of the program: what a call returned. */
class Variable {
  epoch = -1;
  low = 0;
  high = 0;
  isResource = false;
  /** Orders the call that set it before another task's use, as user space would. -1 for the set-up's. */
  syncObject = -1;
}

/** What each call needs of an entry, with no text to compare. */
interface Signature {
  tableIndex: number;
  parameterCount: number;
  /** A bit for each parameter of 64 bits. */
  wideParameters: number;
  returnsPointer: boolean;
}

function signatureOf({ tableIndex, parameters, result }: Entry): Signature {
  const wideParameters = parameters.reduce((bits, type, i) => (type === "i64" ? bits | (1 << i) : bits), 0);
  return { tableIndex, parameterCount: parameters.length, wideParameters, returnsPointer: result === "pointer" };
}

/** Passes a program's calls to the target: arguments in, results out. */
export class Calls {
  private readonly syscalls: Signature[];
  private readonly variables: Variable[] = Array.from({ length: MAX_VARIABLES }, () => new Variable());
  private epoch = 0;
  /** The upper half of what `evaluate` returned. */
  private high = 0;

  constructor(private readonly machine: Machine) {
    this.syscalls = machine.symbols.info.entries.filter((entry) => entry.kind === "syscall").map(signatureOf);
  }

  reset(): void {
    this.epoch++;
  }

  /** Sets the task up for its next call. False if that must be skipped. */
  prepare(thread: Thread, call: Call): boolean {
    const { args } = call;
    for (let i = 0; i < args.length; i++) if (this.lacksResource(args[i])) return false;
    const { tableIndex, parameterCount, wideParameters } = this.syscalls[call.syscall];
    this.machine.roster.assign(thread, tableIndex, 0);
    for (let i = 0; i < parameterCount; i++) {
      this.high = 0;
      const low = i < args.length ? this.evaluate(thread, args[i]) : 0;
      thread.args[i] = ((wideParameters >> i) & 1) !== 0 ? (BigInt(this.high) << 32n) | BigInt(low >>> 0) : low;
    }
    thread.entry = -1;
    thread.call = call;
    thread.syscall = call.syscall;
    return true;
  }

  /** The call has returned `thread.value` and `thread.high`. */
  finish(thread: Thread, call: Call): void {
    const { machine } = this;
    const { argumentBlocks } = thread;
    while (argumentBlocks.length > 0) machine.heap.free(argumentBlocks.pop() as Block, machine.steps);
    thread.call = undefined;
    thread.syscall = -1;
    if (call.result < 0) return;
    const variable = this.variables[call.result];
    const { value, high } = thread;
    const isError = high === -1 && value < 0 && value >= -MAX_ERRNO;
    variable.epoch = this.epoch;
    variable.low = value;
    variable.high = high;
    variable.isResource = !isError && (value !== 0 || !this.syscalls[call.syscall].returnsPointer);
    variable.syncObject = thread.task < 0 ? -1 : machine.sync.create();
    if (variable.syncObject >= 0) machine.sync.release(thread, variable.syncObject);
  }

  /** The target has copied from a buffer, whose owner now changes those bytes if the input says so. */
  fetched(address: number, size: number): void {
    const { current, ram, model } = this.machine;
    for (const { address: start, size: length, changed } of current.argumentBlocks) {
      const end = Math.min(address + size, start + length);
      if (!changed || address < start || address >= end) continue;
      ram.writeRange(address, end - address, changed.subarray(address - start));
      model.forget(address, end - address);
    }
  }

  /** The bytes from an address to the end of the call's buffer that it points into, or -1 if it belongs to none. */
  room(address: number): number {
    for (const { address: start, size, capacity } of this.machine.current.argumentBlocks) {
      if (address >= start && address < start + capacity + REDZONE) return Math.max(start + size - address, 0);
    }
    return -1;
  }

  private variableOf(argument: ResourceArgument): Variable | undefined {
    if (argument.variable < 0) return undefined;
    const variable = this.variables[argument.variable];
    return variable.epoch === this.epoch ? variable : undefined;
  }

  private lacksResource(argument: Argument): boolean {
    if (argument.kind === "resource") return argument.required && !this.variableOf(argument)?.isResource;
    if (argument.kind !== "struct") return false;
    for (const { value } of argument.fields) if (this.lacksResource(value)) return true;
    return false;
  }

  private evaluate(thread: Thread, argument: Argument): number {
    const { ram, sync } = this.machine;
    if (argument.kind === "integer") {
      this.high = argument.high;
      return argument.low;
    }
    if (argument.kind === "resource") {
      const variable = this.variableOf(argument);
      if (variable && variable.syncObject >= 0) sync.acquire(thread, variable.syncObject);
      this.high = variable ? variable.high : -1;
      return variable ? variable.low : -1;
    }
    const block = this.machine.allocations.forArgument(
      thread,
      argument.kind === "buffer" ? argument.bytes.length : argument.size,
    );
    if (argument.kind === "buffer") {
      if (block.size > 0) ram.writeRange(block.address, block.size, argument.bytes);
      block.changed = argument.changed;
    } else {
      for (const { offset, size, value } of argument.fields) {
        const low = this.evaluate(thread, value);
        ram.write(block.address + offset, size, low, this.high);
      }
    }
    this.high = 0;
    return block.address;
  }
}
