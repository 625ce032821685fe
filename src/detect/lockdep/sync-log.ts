import { IntList } from "../../util/int-list.js";

/** A place in the log, on one thread. */
export interface Moment {
  thread: number;
  position: number;
}

/** An execution's releases and acquires. Writing them down is far cheaper than keeping vector clocks. */
export class SyncLog {
  /** Pairs: a thread, then the object that it released or the complement of one that it acquired. */
  private readonly events = new IntList();

  get position(): number {
    return this.events.length;
  }

  clear(): void {
    this.events.length = 0;
  }

  add(thread: number, object: number, released: boolean): void {
    this.events.push(thread);
    this.events.push(released ? object : ~object);
  }

  /** Whether one moment happens before the other through anything but these objects. */
  ordered(a: Moment, b: Moment, except: ReadonlySet<number>): boolean {
    const [first, second] = a.position <= b.position ? [a, b] : [b, a];
    const { items } = this.events;
    const threads = new Set([first.thread]);
    const objects = new Set<number>();
    for (let at = first.position; at < second.position && !threads.has(second.thread); at += 2) {
      const object = items[at + 1];
      if (object < 0 && objects.has(~object)) threads.add(items[at]);
      else if (object >= 0 && threads.has(items[at]) && !except.has(object)) objects.add(object);
    }
    return threads.has(second.thread);
  }
}
