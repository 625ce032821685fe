import { LockFlag } from "../module/abi.js";
import type { Machine } from "./machine.js";
import type { Thread } from "./thread.js";
import type { HoldView, LockClass, LockView } from "./view.js";

/** Addresses from old executions are dropped once there are this many. */
const MAX_REMEMBERED = 1 << 16;
const CACHE_BITS = 8;

export class Lock implements LockView {
  serial = 0;
  classId = -1;
  /** The execution to which the fields belong. */
  epoch = -1;
  syncObject = 0;
  owner: Thread | undefined = undefined;
  /** Re-entries of a recursive lock. */
  depth = 0;
  readonly readers: Thread[] = [];
  /** Those that went to sleep on it and that no release has woken, oldest first. */
  readonly waiters: Thread[] = [];
  hasReaderWaiting = false;
  writersWaiting = 0;
  anyOwner = false;
  /** Its class if nothing initialises it, and its serial number if `SNARL_INIT` used it. */
  initialClass = -1;
  initialSerial = -1;

  constructor(readonly address: number) {}

  get isHeld(): boolean {
    return this.owner !== undefined || this.readers.length > 0;
  }
}

export class Hold implements HoldView {
  flags = 0;
  blame = 0;
  step = 0;

  constructor(public lock: Lock) {}
}

/** Which lock lives at an address, and of which class it is. */
export class LockTable {
  readonly classes: LockClass[] = [];
  private readonly classIds = new Map<number | string, number>();
  private readonly locks = new Map<number, Lock>();
  /** In front of `locks`, whose look-up costs as much as the rest of an acquisition. */
  private readonly cache: (Lock | undefined)[] = Array.from({ length: 1 << CACHE_BITS }, () => undefined);
  private initial: Lock[] = [];
  /** The first `usedCount` are those that this execution has touched. */
  private readonly used: Lock[] = [];
  private usedCount = 0;
  private epoch = 0;
  private nextSerial = 0;
  private firstSerial = 0;

  constructor(private readonly machine: Machine) {}

  snapshot(): void {
    this.initial = this.used.slice(0, this.usedCount);
    for (const lock of this.initial) {
      lock.initialClass = lock.classId;
      lock.initialSerial = lock.serial;
    }
    this.firstSerial = this.nextSerial;
  }

  reset(): void {
    this.epoch++;
    this.usedCount = 0;
    this.nextSerial = this.firstSerial;
    if (this.locks.size > MAX_REMEMBERED + this.initial.length) {
      this.locks.clear();
      this.cache.fill(undefined);
      for (const lock of this.initial) this.locks.set(lock.address, lock);
    }
  }

  at(address: number): Lock {
    const slot = Math.imul(address, 0x9e3779b1) >>> (32 - CACHE_BITS);
    let lock = this.cache[slot];
    if (lock === undefined || lock.address !== address) {
      lock = this.locks.get(address) ?? this.create(address);
      this.cache[slot] = lock;
    }
    if (lock.epoch !== this.epoch) {
      lock.epoch = this.epoch;
      this.used[this.usedCount++] = lock;
      this.clear(lock);
      lock.classId = lock.initialClass;
      lock.serial = lock.initialSerial >= 0 ? lock.initialSerial : this.nextSerial++;
    }
    return lock;
  }

  /** The lock for an acquisition. A stamped one whose word was overwritten with zero is a new one. */
  forUse(address: number, flags: number): Lock {
    const lock = this.at(address);
    const { ram, layout } = this.machine;
    // Only a stack's memory changes hands with no free.
    if ((flags & LockFlag.Stamped) !== 0 && address >= layout.heapEnd && ram.read(address, 4) === 0) {
      if (!lock.isHeld) this.renew(lock);
      ram.write(address, 4, 1, 0);
    }
    return lock;
  }

  /** The address holds a different lock from now on. */
  renew(lock: Lock): void {
    this.clear(lock);
    lock.serial = this.nextSerial++;
    lock.classId = this.staticClass(lock.address);
  }

  forgetRange(address: number, size: number): void {
    const end = address + size;
    // A small range is quicker to look up word by word than the locks are to walk.
    if (size >> 2 < this.usedCount + this.initial.length) {
      for (let at = address; at < end; at += 4) if (this.locks.has(at)) this.forget(at);
      return;
    }
    for (const lock of this.initial) if (lock.address >= address && lock.address < end) this.forget(lock.address);
    for (let i = 0; i < this.usedCount; i++) {
      if (this.used[i].address >= address && this.used[i].address < end) this.forget(this.used[i].address);
    }
  }

  classOfInit(keyAddress: number, nameAddress: number, lock: Lock, blame: number): number {
    const { ram, symbols } = this.machine;
    if (keyAddress !== 0) {
      return (
        this.classIds.get(keyAddress) ??
        this.addClass(keyAddress, nameAddress ? ram.text(nameAddress, 80) : this.variableName(keyAddress))
      );
    }
    if (nameAddress !== 0) {
      const name = ram.text(nameAddress, 80);
      return this.classIds.get(`name ${name}`) ?? this.addClass(`name ${name}`, name);
    }
    const place = symbols.place(blame);
    const key = `site ${place?.file}:${place?.line}:${place?.column}`;
    return (
      this.classIds.get(key) ??
      this.addClass(key, symbols.variableAt(lock.address, 4)?.member ?? `lock of ${place?.function}`)
    );
  }

  private forget(address: number): void {
    const lock = this.at(address);
    if (lock.isHeld || lock.waiters.length > 0) return;
    this.renew(lock);
    lock.classId = -1;
  }

  private create(address: number): Lock {
    const lock = new Lock(address);
    lock.initialClass = this.staticClass(address);
    this.locks.set(address, lock);
    return lock;
  }

  private staticClass(address: number): number {
    if (address >= this.machine.layout.heapBase) return -1;
    // Negative, since a key of `classOfInit` may be the same address under another name.
    return this.classIds.get(-address) ?? this.addClass(-address, this.variableName(address));
  }

  /** The outermost variable or member that starts at the address and could be a lock. */
  variableName(address: number): string {
    return this.machine.symbols.lockAt(address) ?? `lock at 0x${address.toString(16)}`;
  }

  private addClass(key: number | string, name: string): number {
    this.classIds.set(key, this.classes.length);
    return this.classes.push({ key: String(key), name }) - 1;
  }

  private clear(lock: Lock): void {
    lock.syncObject = this.machine.sync.create();
    lock.owner = undefined;
    lock.depth = lock.writersWaiting = 0;
    lock.anyOwner = lock.hasReaderWaiting = false;
    while (lock.readers.length > 0) lock.readers.pop();
    while (lock.waiters.length > 0) lock.waiters.pop();
  }
}
