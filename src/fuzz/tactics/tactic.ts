import type { Arm } from "../bandit.js";
import type { Entry } from "../corpus.js";
import type { Input } from "../input.js";
import type { Result } from "../lab.js";
import type { Trial } from "../runner.js";
import type { Sighting } from "../types.js";

export interface Attempt extends Trial {
  /** The name under which its yield is counted. */
  origin: string;
}

/** One source of inputs. The loop shares executions between tactics by their weights and yields. */
export interface Tactic extends Arm {
  /** The next input, or nothing if it turns out to have none. */
  next(): Attempt | undefined;
  /** Its attempt has just run, so the lab's trace and profile are of that. */
  ran?(result: Result): void;
  /** Some execution has just added an entry to the corpus, and the lab's trace is of that. One that is not novel is only cheaper. */
  admitted?(entry: Entry, isNovel: boolean): void;
  /** Some execution has just left something open: a pair or a choice that nothing has aimed at, or a sleeper in doubt. */
  intrigued?(input: Input): void;
  /** Some execution has just shown a bug for the first time. */
  sighted?(sighting: Sighting, input: Input): void;
}

/** Work that waits its turn, newest first. When there is too much, the oldest is forgotten. */
export class Backlog<Item> {
  private items: Item[] = [];

  constructor(private readonly capacity: number) {}

  get size(): number {
    return this.items.length;
  }

  push(item: Item): void {
    if (this.items.length === this.capacity) this.items = this.items.slice(this.capacity >> 2);
    this.items.push(item);
  }

  pop(): Item | undefined {
    return this.items.pop();
  }
}
