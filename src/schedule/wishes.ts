import { type Hold, MAX_WISHES, NONE, type Wish } from "./schedule.js";
import type { Choice, Pending } from "./scheduler.js";

enum State {
  Waiting,
  Active,
  Over,
}

/** What a wish asks of the scheduler when it starts or ends. */
export interface WishListener {
  holdStarted(wish: Hold): void;
  /** `runner` has passed the site that `held` was waiting for. */
  holdFulfilled(wish: Hold, held: number, runner: number): void;
}

/** Follows a schedule's wishes through one execution. */
export class Wishes {
  /** By site plus one: a bit for each wish that names it. Most steps need look no further. */
  readonly bySite: Int32Array;
  /** A bit for each wish that has taken effect. */
  fired = 0;
  /** A bit for each hold in force. */
  active = 0;
  /** The step at which the next hold runs out of patience. */
  deadline = Number.POSITIVE_INFINITY;
  private list: readonly Wish[] = [];
  private readonly states = new Uint8Array(MAX_WISHES);
  /** Visits to the wish's own site, and once a hold is active, to its `until`. */
  private readonly visits = new Int32Array(MAX_WISHES);
  /** The last thread to pass `after`, and once a hold is active, the first that it held. */
  private readonly threads = new Int32Array(MAX_WISHES);
  private readonly starts = new Int32Array(MAX_WISHES);

  constructor(
    sites: number,
    private readonly listener: WishListener,
  ) {
    this.bySite = new Int32Array(sites + 1);
  }

  reset(list: readonly Wish[]): void {
    for (const wish of this.list) this.index(wish, 0);
    this.list = list;
    this.fired = this.active = 0;
    this.deadline = Number.POSITIVE_INFINITY;
    for (let i = 0; i < list.length; i++) {
      this.index(list[i], 1 << i);
      this.states[i] = State.Waiting;
      this.visits[i] = 0;
      this.threads[i] = NONE;
    }
  }

  /** Whether the thread, which would otherwise run now, must stay where it is. */
  holds(thread: Pending, now: number): boolean {
    for (let bits = this.bySite[thread.blame + 1]; bits !== 0; bits &= bits - 1) {
      const i = lowestBit(bits);
      const wish = this.list[i];
      if (wish.kind !== "hold" || wish.site !== thread.blame) continue;
      if (this.states[i] === State.Active) {
        if (this.threads[i] === thread.id || (wish.all && wish.runner !== thread.id)) return true;
      } else if (this.states[i] === State.Waiting && this.visits[i] >= wish.skip) {
        if (wish.after !== NONE && this.threads[i] !== thread.id) continue;
        this.start(i, wish, thread.id, now);
        return true;
      }
    }
    return false;
  }

  /** The thread performs its operation, held or not. */
  passed({ id, blame }: Pending): void {
    for (let bits = this.bySite[blame + 1]; bits !== 0; bits &= bits - 1) {
      const i = lowestBit(bits);
      const wish = this.list[i];
      if (wish.kind !== "hold" || blame === NONE) continue;
      if (this.states[i] === State.Waiting) {
        if (wish.site === blame) this.visits[i]++;
        if (wish.after === blame) this.threads[i] = id;
      } else if (this.states[i] === State.Active) {
        if (id === this.threads[i]) {
          if (!wish.all) this.end(i);
        } else if (wish.until === blame && ++this.visits[i] >= wish.visits) {
          this.end(i);
          this.listener.holdFulfilled(wish, this.threads[i], id);
        }
      }
    }
  }

  /** The wished answer, or 0. */
  answer(choice: Choice, site: number): number {
    let answer = 0;
    for (let bits = this.bySite[site + 1]; bits !== 0; bits &= bits - 1) {
      const i = lowestBit(bits);
      const wish = this.list[i];
      if (wish.kind !== "answer" || wish.choice !== choice) continue;
      const visit = this.visits[i]++;
      if (wish.all ? visit < wish.skip : visit !== wish.skip) continue;
      this.fired |= 1 << i;
      answer = wish.answer;
    }
    return answer;
  }

  /** When every thread is held, the one that has waited longest must go: this says since when. */
  heldSince({ id, blame }: Pending): number {
    let since = 0;
    for (let bits = this.bySite[blame + 1] & this.active; bits !== 0; bits &= bits - 1) {
      const i = lowestBit(bits);
      if (this.list[i].site === blame) since = Math.max(since, 2 * this.starts[i] + (this.threads[i] === id ? 0 : 1));
    }
    return since;
  }

  /** Whether a hold in force wants this thread to run. */
  wantsRunning(id: number): boolean {
    for (let bits = this.active; bits !== 0; bits &= bits - 1) {
      if ((this.list[lowestBit(bits)] as Hold).runner === id) return true;
    }
    return false;
  }

  /** Ends the holds that have run out of patience. */
  expire(now: number): void {
    this.deadline = Number.POSITIVE_INFINITY;
    for (let bits = this.active; bits !== 0; bits &= bits - 1) {
      const i = lowestBit(bits);
      const deadline = this.starts[i] + (this.list[i] as Hold).patience;
      if (deadline <= now) this.end(i);
      else this.deadline = Math.min(this.deadline, deadline);
    }
  }

  private start(i: number, wish: Hold, id: number, now: number): void {
    this.states[i] = State.Active;
    this.threads[i] = id;
    this.visits[i] = 0;
    this.starts[i] = now;
    this.fired |= 1 << i;
    this.active |= 1 << i;
    this.deadline = Math.min(this.deadline, now + wish.patience);
    this.listener.holdStarted(wish);
  }

  private end(i: number): void {
    this.states[i] = State.Over;
    this.active &= ~(1 << i);
  }

  /** With no bit, clears the wish's sites. */
  private index(wish: Wish, bit: number): void {
    this.mark(wish.site, bit);
    if (wish.kind !== "hold") return;
    if (wish.after !== NONE) this.mark(wish.after, bit);
    if (wish.until !== NONE) this.mark(wish.until, bit);
  }

  private mark(site: number, bit: number): void {
    this.bySite[site + 1] = bit === 0 ? 0 : this.bySite[site + 1] | bit;
  }
}

function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}
