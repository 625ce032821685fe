import { Op, ThreadKind } from "../schedule/scheduler.js";
import { Mark, type Trace } from "../schedule/trace.js";
import { mix } from "./hash.js";

/** One thread from its start to its end; its number may be used again. */
export interface Life {
  thread: number;
  kind: ThreadKind;
  /** The thread that created it, and in which event. */
  parent: Life | undefined;
  born: number;
  /** Its last operation. */
  last: number;
  /** Threads that took the same path have the same role, and are interchangeable. */
  role: number;
  /** Its `Lock` events that have not been released yet. */
  open: number[];
  /** Its first event after its latest join, while the story is being read. */
  joined: number;
  joining: boolean;
}

export const NO_EVENT = -1;
const COUNT_SLOTS = 1 << 12;

/** A trace, read for who did what under which locks, and what could have gone otherwise. */
export class Story {
  /** By event. */
  readonly lives: Life[] = [];
  /** The `Lock` event of the innermost lock held. */
  holders = new Int32Array(0);
  /** For a `Lock` event, its `Unlock`; none if it failed or had to wait. */
  releases = new Int32Array(0);
  /** How often the thread had done the same to the same address before, on this side of the frontier. */
  repeats = new Int32Array(0);
  /** All threads that had ended before this event are taken to have been joined. */
  private joined = new Int32Array(0);
  private readonly counts = new Int32Array(COUNT_SLOTS * 2);

  constructor(private readonly trace: Trace) {}

  read(frontier: number): void {
    const { trace } = this;
    if (this.holders.length < trace.length) {
      const make = (): Int32Array<ArrayBuffer> => new Int32Array(trace.length * 2);
      [this.holders, this.releases, this.repeats, this.joined] = [make(), make(), make(), make()];
    }
    this.followThreads(frontier);
    for (let event = 0; event < trace.length; event++) {
      const { open } = this.lives[event];
      const what = trace.what(event);
      if (what === Mark.Born) open.length = 0;
      this.holders[event] = open.length > 0 ? open[open.length - 1] : NO_EVENT;
      if (what === Op.Lock && this.releases[event] !== NO_EVENT) open.push(event);
      else if (what === Op.Unlock) remove(open, (lock) => this.releases[lock] === event);
    }
  }

  /** Whether thread creation or a join keeps the two events in this order, whatever the schedule. */
  isForced(earlier: number, later: number): boolean {
    const first = this.lives[earlier];
    if (first.kind === ThreadKind.Spawned && first.last < this.joined[later]) return true;
    for (let life = this.lives[later], depth = 0; life.parent && depth < 8; life = life.parent, depth++) {
      if (life.parent === first) return earlier < life.born;
    }
    return false;
  }

  /** The `Lock` event under which `event` holds the lock at `address`. */
  holdOn(event: number, address: number): number {
    for (let lock = this.holders[event]; lock !== NO_EVENT; lock = this.holders[lock]) {
      if (this.trace.address(lock) === address && this.releases[lock] >= event) return lock;
    }
    return NO_EVENT;
  }

  /** The outermost `Lock` event of `event` whose lock `other` holds too. */
  commonHold(event: number, other: number): number {
    let common = NO_EVENT;
    for (let lock = this.holders[event]; lock !== NO_EVENT; lock = this.holders[lock]) {
      if (this.releases[lock] >= event && this.holdOn(other, this.trace.address(lock)) !== NO_EVENT) common = lock;
    }
    return common;
  }

  /** The last point at or before the event at which its thread held no lock. */
  outsideLocks(event: number): number {
    let outer = event;
    while (this.holders[outer] !== NO_EVENT) outer = this.holders[outer];
    return outer;
  }

  private followThreads(frontier: number): void {
    const { trace, lives, releases } = this;
    const byThread: Life[] = [];
    this.counts.fill(0);
    for (let event = 0; event < trace.length; event++) {
      const what = trace.what(event);
      const thread = trace.thread(event);
      if (what === Mark.Born || !byThread[thread]) byThread[thread] = this.beginLife(event);
      const life = byThread[thread];
      lives[event] = life;
      releases[event] = NO_EVENT;
      this.repeats[event] = this.count(
        mix(
          mix(life.born * 128 + what * 2 + Number(event >= frontier), trace.site(event)),
          what < Mark.Born ? trace.address(event) : 0,
        ),
      );
      if (what >= Mark.Born) continue;
      if (life.joining) life.joined = event;
      life.joining = what === Op.Join;
      life.last = event;
      this.joined[event] = life.joined;
      if (this.repeats[event] === 0) life.role = mix(life.role, trace.site(event));
      if (what === Op.Lock || what === Op.Unlock) {
        const lock = remove(life.open, (other) => trace.address(other) === trace.address(event));
        if (what === Op.Lock) life.open.push(event);
        else if (lock !== NO_EVENT) releases[lock] = event;
      }
    }
    for (const life of byThread) if (life) life.open.length = 0;
  }

  private beginLife(event: number): Life {
    const { trace } = this;
    const parent = event > 0 && trace.what(event - 1) === Op.Spawn ? this.lives[event - 1] : undefined;
    const [thread, kind] = [trace.thread(event), trace.kind(event)];
    return {
      thread,
      kind,
      parent,
      born: event,
      last: event,
      role: 0,
      open: [],
      joined: parent?.joined ?? 0,
      joining: false,
    };
  }

  /** How often the key has come up. A key that shares its slot with another may start again from 0. */
  private count(key: number): number {
    const slot = (key & (COUNT_SLOTS - 1)) * 2;
    if (this.counts[slot] !== key) {
      this.counts[slot] = key;
      this.counts[slot + 1] = 0;
    }
    return this.counts[slot + 1]++;
  }
}

function remove(events: number[], matches: (event: number) => boolean): number {
  const index = events.findLastIndex(matches);
  if (index < 0) return NO_EVENT;
  return index === events.length - 1 ? (events.pop() as number) : events.splice(index, 1)[0];
}
