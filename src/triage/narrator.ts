import type { Observer } from "../machine/observer.js";
import type { BlockView, HoldView, LockView, MachineView, ThreadView } from "../machine/view.js";
import type { TimelineEvent } from "../model/records.js";
import { DATA_BASE, Fence, LockFlag, Order } from "../module/abi.js";
import { Op, ThreadKind } from "../schedule/scheduler.js";

/** A longer run keeps only its end. */
const MAX_EVENTS = 100_000;

const FENCE_NAMES: Record<Fence, string> = {
  [Fence.Full]: "full barrier",
  [Fence.Read]: "read barrier",
  [Fence.Write]: "write barrier",
  [Fence.Acquire]: "acquire fence",
  [Fence.Release]: "release fence",
  [Fence.AcquireRelease]: "acquire-release fence",
  [Fence.BeforeAtomic]: "barrier before atomic",
  [Fence.AfterAtomic]: "barrier after atomic",
  [Fence.AfterLock]: "barrier after lock",
  [Fence.AfterUnlockLock]: "barrier after unlock and lock",
};

const ORDER_NOTES: Partial<Record<Order, string>> = { [Order.Acquire]: " (acquire)", [Order.Release]: " (release)" };

/** An event, with the memory or lock that it concerns. */
export interface Narration extends TimelineEvent {
  address: number;
  size: number;
  /** The access has yet to happen. */
  pending?: boolean;
}

/** Tells an execution as it happens. */
export class Narrator implements Observer {
  events: Narration[] = [];
  /** Where each run starts in `events`. */
  runStart = 0;
  private last: ThreadView | undefined = undefined;
  private readonly names = new Map<number, string>();
  private passedStore = false;
  private probing = false;
  private readonly syscalls: string[];

  constructor(private readonly machine: MachineView) {
    this.syscalls = machine.symbols.info.entries.filter(({ kind }) => kind === "syscall").map(({ name }) => name);
  }

  begin(): void {
    this.runStart = this.events.length;
    this.last = undefined;
  }

  called(thread: ThreadView): void {
    const name = this.machine.threadName(thread);
    this.names.set(thread.id, name);
    if (thread.kind === ThreadKind.Hardirq || thread.kind === ThreadKind.Softirq) {
      const beneath = thread.interrupted && this.names.get(thread.interrupted.id);
      this.add(thread, "interrupt", beneath ? `${name} interrupts ${beneath}` : `${name} begins`);
    } else
      this.add(
        thread,
        "call",
        thread.syscall >= 0 ? `${this.syscalls[thread.syscall]}(${this.argumentsOf(thread)})` : `${name} begins`,
      );
  }

  returned(thread: ThreadView): void {
    const text =
      thread.syscall >= 0
        ? `${this.syscalls[thread.syscall]} returns ${this.value(thread.value, thread.high, 4)}`
        : `${this.names.get(thread.id)} ends`;
    this.add(thread, "return", text, false);
  }

  reordered(): void {
    this.passedStore = true;
  }

  access(thread: ThreadView): void {
    const { op, size } = thread;
    const isRead = op === Op.Load || op === Op.LoadRange;
    const note = this.passedStore ? (isRead ? " (stale)" : " (early)") : (ORDER_NOTES[thread.order] ?? "");
    const event = this.add(
      thread,
      op === Op.Assert ? "other" : isRead ? "read" : "write",
      this.accessText(thread) + note,
    );
    event.address = thread.address;
    event.size = size;
    event.reordered = this.passedStore;
    this.passedStore = false;
  }

  paused(thread: ThreadView): void {
    const { op, address, size, site } = thread;
    const name = this.machine.describeObject(address, site).name || `*0x${address.toString(16)}`;
    const verb = op === Op.Load || op === Op.LoadRange ? "read" : op === Op.Free ? "free" : "write";
    Object.assign(this.add(thread, "other", `is about to ${verb} ${name}`), { address, size, pending: true });
  }

  deviceAccess(thread: ThreadView): void {
    this.access(thread);
  }

  fence(thread: ThreadView, fence: Fence): void {
    this.add(thread, "fence", FENCE_NAMES[fence]);
  }

  lockAttempt(thread: ThreadView, lock: LockView, flags: number): void {
    // Replaced by `locked` if it succeeds at once.
    const verb = (flags & LockFlag.Try) !== 0 ? "fails to take" : "waits for";
    this.add(thread, "wait", `${verb} ${this.machine.lockName(lock)}`).address = lock.address;
  }

  locked(thread: ThreadView, { lock, flags }: HoldView): void {
    const previous = this.events.at(-1);
    if (previous?.type === "wait" && previous.address === lock.address && previous.thread === thread.id)
      this.events.pop();
    const verb = (flags & LockFlag.Shared) !== 0 ? "read-lock" : "lock";
    this.add(thread, "lock", `${verb} ${this.machine.lockName(lock)}`).address = lock.address;
  }

  unlocked(thread: ThreadView, { lock }: HoldView): void {
    this.add(thread, "unlock", `unlock ${this.machine.lockName(lock)}`).address = lock.address;
  }

  maySleep(thread: ThreadView, unbounded: boolean): void {
    if (unbounded) this.add(thread, "wait", thread.address === 0 ? "sleeps" : `sleeps on ${this.channel(thread)}`);
  }

  stepped(thread: ThreadView): void {
    if (thread.op === Op.Wake) this.add(thread, "wake", `wakes ${this.channel(thread)}`);
    else if (thread.op === Op.Spawn) this.add(thread, "other", "starts a thread");
    else if (thread.op === Op.Join) this.add(thread, "other", "joins a thread");
  }

  allocated(thread: ThreadView, block: BlockView): void {
    if (block.argument) return;
    const event = this.add(thread, "other", `allocate ${block.size} bytes at ${this.value(block.address, 0, 4)}`);
    event.address = block.address;
    event.size = block.size;
  }

  printed(thread: ThreadView, text: string): void {
    this.add(thread, "other", `prints ${JSON.stringify(text.slice(0, 200))}`);
  }

  private accessText(thread: ThreadView): string {
    const { op, address, size } = thread;
    const name = this.machine.describeObject(address, thread.site).name || `*0x${address.toString(16)}`;
    const value = (): string => this.value(thread.value, thread.high, size);
    switch (op) {
      case Op.Load:
        return `read ${name} == ${value()}`;
      case Op.Store:
        return `write ${name} = ${value()}`;
      case Op.Update:
        return `update ${name} ${this.value(thread.oldValue, thread.oldHigh, size)} -> ${value()}`;
      case Op.Free:
        return `free ${size} bytes at 0x${address.toString(16)}`;
      case Op.Assert:
        return `assert exclusive ${name}`;
      default:
        return `${op === Op.LoadRange ? "read" : "write"} ${size} bytes of ${name}`;
    }
  }

  private argumentsOf(thread: ThreadView): string {
    const entry = this.machine.symbols.info.entries.filter(({ kind }) => kind === "syscall")[thread.syscall];
    return entry.parameters
      .map((_, i) => (typeof thread.args[i] === "bigint" ? thread.args[i] : this.value(Number(thread.args[i]), 0, 4)))
      .join(", ");
  }

  private channel({ address, blame }: ThreadView): string {
    const { symbols } = this.machine;
    return symbols.lockAt(address) ?? (this.machine.describeObject(address, blame).name || `0x${address.toString(16)}`);
  }

  private value(low: number, high: number, size: number): string {
    if (size === 8 && high !== low >> 31) return `0x${((BigInt(high >>> 0) << 32n) | BigInt(low >>> 0)).toString(16)}`;
    if (Math.abs(low) < DATA_BASE) return String(low);
    const variable = this.machine.symbols.variableAt(low, Number.MAX_SAFE_INTEGER);
    return variable?.global.address === low ? `&${variable.name}` : `0x${(low >>> 0).toString(16)}`;
  }

  private add(thread: ThreadView, type: TimelineEvent["type"], text: string, isPlaced = true): Narration {
    const { machine, last } = this;
    this.last = thread;
    const startsProbe = machine.probing && !this.probing;
    this.probing = machine.probing;
    if (startsProbe)
      this.add(thread, "switch", `nothing can run; ${this.names.get(thread.id)} is woken as a test`, false);
    else if (last && last !== thread && type !== "interrupt" && type !== "call")
      this.add(thread, "switch", `${this.names.get(thread.id)} goes on`, false);
    const event: Narration = {
      step: machine.steps,
      thread: thread.id,
      threadName: this.names.get(thread.id) ?? "",
      cpu: thread.kind === ThreadKind.Device ? -1 : thread.cpu,
      type,
      text,
      place: isPlaced && thread.blame >= 0 ? machine.symbols.place(thread.blame) : undefined,
      reordered: false,
      relevant: false,
      address: 0,
      size: 0,
    };
    if (machine.initializing) return event;
    if (this.events.push(event) > 2 * MAX_EVENTS) {
      this.events = this.events.slice(MAX_EVENTS);
      this.runStart = Math.max(this.runStart - MAX_EVENTS, 0);
    }
    return event;
  }
}
