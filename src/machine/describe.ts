import type { AccessRecord, ObjectRecord, ThreadRecord } from "../model/finding.js";
import { LockFlag, Order } from "../module/abi.js";
import { Op, ThreadKind } from "../schedule/scheduler.js";
import type { Machine } from "./machine.js";
import type { Thread } from "./thread.js";
import type { LockView } from "./view.js";

/** A thread at one step, in numbers, to be turned into names only if a report needs it. */
export interface Moment {
  thread: number;
  name: string;
  kind: ThreadKind;
  cpu: number;
  step: number;
  op: Op;
  order: Order;
  address: number;
  size: number;
  blame: number;
  /** Innermost first. */
  sites: number[];
  holds: { lock: LockView; flags: number; blame: number }[];
  oldValue: [low: number, high: number] | undefined;
  value: [low: number, high: number] | undefined;
}

const ACCESS_NAMES: Partial<Record<Op, AccessRecord["access"]>> = {
  [Op.Store]: "write",
  [Op.StoreRange]: "write",
  [Op.Update]: "read-write",
  [Op.Assert]: "assert",
  [Op.Free]: "free",
};

const CONTEXT_NAMES: Partial<Record<ThreadKind, ThreadRecord["context"]>> = {
  [ThreadKind.Softirq]: "softirq",
  [ThreadKind.Hardirq]: "hardirq",
  [ThreadKind.Device]: "device",
};

function hex([low, high]: [number, number], size: number): string {
  const digits = (high >>> 0).toString(16).padStart(8, "0") + (low >>> 0).toString(16).padStart(8, "0");
  return `0x${digits.slice(-2 * size)}`;
}

/** Makes the records that findings hold. */
export class Describer {
  constructor(private readonly machine: Machine) {}

  capture(thread: Thread): Moment {
    const { machine } = this;
    const isRunning = thread === machine.current && !thread.suspended;
    const callers = thread.op === Op.Start && thread.site < 0 ? [] : machine.guest.callers(thread, isRunning);
    const { id, kind, op, order, address, size, blame } = thread;
    return {
      thread: id,
      name: this.name(thread),
      kind,
      cpu: kind === ThreadKind.Device ? -1 : thread.cpu,
      step: machine.steps,
      op,
      order,
      address,
      size,
      blame,
      sites: thread.site < 0 ? callers : [thread.site, ...callers],
      holds: thread.holds.slice(0, thread.holdCount).map(({ lock, flags, blame }) => ({
        lock: { address: lock.address, serial: lock.serial, classId: lock.classId },
        flags,
        blame,
      })),
      ...this.values(thread, isRunning),
    };
  }

  /** A thread that is not running stands in front of its access. */
  private values(thread: Thread, isDone: boolean): Pick<Moment, "oldValue" | "value"> {
    const { op, address, size, value, high } = thread;
    const { ram } = this.machine;
    if (op > Op.Update) return { oldValue: undefined, value: undefined };
    if (isDone)
      return { oldValue: op === Op.Load ? undefined : [thread.oldValue, thread.oldHigh], value: [value, high] };
    const present: Moment["value"] = [ram.read(address, size), ram.readHigh(address, size)];
    return op === Op.Store ? { oldValue: present, value: [value, high] } : { oldValue: undefined, value: present };
  }

  name(thread: Thread): string {
    const { ram, symbols, isProgram } = this.machine;
    if (thread.nameAddress !== 0) return ram.text(thread.nameAddress, 40);
    if (thread.task >= 0) return `task ${thread.task}`;
    const entry = symbols.info.entries.find(({ tableIndex }) => tableIndex === thread.entry);
    switch (thread.kind) {
      case ThreadKind.Task:
        return entry?.kind ?? "setup";
      case ThreadKind.Spawned:
        return thread.deferred ? "kworker" : `${isProgram ? "thread" : "kthread"} ${thread.id - 1}`;
      case ThreadKind.Softirq:
        return "softirq";
      case ThreadKind.Clock:
        return "clock";
      default:
        return `${thread.kind === ThreadKind.Device ? "device" : "irq"} ${entry?.name ?? "timer"}`;
    }
  }

  lockName(lock: LockView): string {
    const { lockClasses, lockTable, layout } = this.machine;
    if (lock.classId >= 0) return lockClasses[lock.classId].name;
    return lock.address < layout.heapBase
      ? lockTable.variableName(lock.address)
      : `lock at 0x${lock.address.toString(16)}`;
  }

  thread(moment: Moment): ThreadRecord {
    const { symbols } = this.machine;
    return {
      thread: moment.thread,
      name: moment.name,
      context: CONTEXT_NAMES[moment.kind] ?? "task",
      cpu: moment.cpu,
      step: moment.step,
      stack: moment.sites.flatMap((site) => symbols.frames(site)),
      locks: moment.holds.map(({ lock, flags, blame }) => ({
        name: this.lockName(lock),
        shared: (flags & LockFlag.Shared) !== 0,
        at: symbols.place(blame),
      })),
    };
  }

  access(moment: Moment): AccessRecord {
    const { op, address, size, oldValue, value } = moment;
    return {
      ...this.thread(moment),
      access: ACCESS_NAMES[op] ?? "read",
      marked: op <= Op.StoreRange && moment.order !== Order.Plain,
      address,
      size,
      ...(oldValue && { oldValue: hex(oldValue, size) }),
      ...(value && { value: hex(value, size) }),
    };
  }

  object(address: number, site: number): ObjectRecord {
    const { symbols, heap, layout, history } = this.machine;
    const { name = "", field = "" } = symbols.accessed(site);
    const block = heap.blockNear(address);
    if (block) {
      const record: ObjectRecord = {
        region: "heap",
        name,
        member: field,
        offset: address - block.address,
        size: block.size,
      };
      const allocated = history?.allocation(block.address);
      const freed = block.freed ? history?.freeing(block.address) : undefined;
      if (allocated) record.allocated = this.thread(allocated);
      if (freed) record.freed = this.thread(freed);
      return record;
    }
    const variable = symbols.variableAt(address, symbols.sizeOf(site));
    if (variable) {
      const { global } = variable;
      return {
        region: "global",
        name: variable.name,
        member: variable.member,
        offset: address - global.address,
        size: global.size,
      };
    }
    return { region: layout.ownerOf(address, 1) >= 0 ? "stack" : "none", name, member: field, offset: 0, size: 0 };
  }
}
