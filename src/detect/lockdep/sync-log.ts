import type { ThreadView } from "../../machine/view.js";
import { Op } from "../../schedule/scheduler.js";
import { IntList } from "../int-list.js";

enum Field {
  Thread,
  /** The object of a release, or the complement of that of an acquire. */
  Object,
  /** The lock's address, or 0 if something else gave the ordering. */
  Lock,
  Count,
}

/** A place in the log, on one thread. */
export interface Moment {
  thread: number;
  position: number;
}

/** An execution's releases and acquires. Writing them down is far cheaper than keeping vector clocks. */
export class SyncLog {
  private readonly events = new IntList();

  get position(): number {
    return this.events.length;
  }

  clear(): void {
    this.events.length = 0;
  }

  add(thread: ThreadView, object: number, released: boolean): void {
    const at = this.events.extend(Field.Count);
    const { items } = this.events;
    items[at + Field.Thread] = thread.id;
    items[at + Field.Object] = released ? object : ~object;
    items[at + Field.Lock] = thread.op === Op.Lock || thread.op === Op.Unlock ? thread.address : 0;
  }

  /** Whether one moment happens before the other through anything but the locks at these addresses. */
  ordered(a: Moment, b: Moment, except: ReadonlySet<number>): boolean {
    const [first, second] = a.position <= b.position ? [a, b] : [b, a];
    const { items } = this.events;
    const threads = new Set([first.thread]);
    const objects = new Set<number>();
    for (let at = first.position; at < second.position && !threads.has(second.thread); at += Field.Count) {
      if (except.has(items[at + Field.Lock])) continue;
      const object = items[at + Field.Object];
      if (object < 0 && objects.has(~object)) threads.add(items[at + Field.Thread]);
      else if (object >= 0 && threads.has(items[at + Field.Thread])) objects.add(object);
    }
    return threads.has(second.thread);
  }
}
