import type { Symbols } from "../module/symbols.js";
import { Op } from "../schedule/scheduler.js";
import type { Trace } from "../schedule/trace.js";
import { isRead } from "./interleavings.js";
import { NO_EVENT, type Story } from "./story.js";

const BUCKETS = 1 << 10;
/** Later laps of a loop are reached by moving the frontier. */
export const MAX_REPEATS = 4;
const MAX_COMPARED = 32;
const MAX_RANGE_WORDS = 16;

enum Node {
  Event,
  Word,
  Next,
  Size,
}

/**
 * Finds pairs of events, in different threads, whose order matters. Of many threads that do the
 * same, only two are remembered, so a hundred alike cost no more pairs than two. Each CPU's copy of
 * a per-CPU variable counts as the same, since either thread might have run on the other's CPU.
 */
export class Conflicts {
  private readonly heads = new Int32Array(BUCKETS);
  private nodes = new Int32Array(1024 * Node.Size);
  private used = 0;

  constructor(
    private readonly trace: Trace,
    private readonly story: Story,
    private readonly symbols: Symbols,
    private readonly found: (earlier: number, later: number) => void,
  ) {}

  search(frontier: number): void {
    const { trace, story } = this;
    this.heads.fill(NO_EVENT);
    this.used = 0;
    for (let event = 0; event < trace.length; event++) {
      const op = trace.what(event) as Op;
      const address = this.symbols.onFirstCpu(trace.address(event));
      if ((op > Op.Wake && op !== Op.Other) || address === 0 || story.repeats[event] >= MAX_REPEATS) continue;
      const words = op > Op.Free ? 1 : Math.min((trace.size(event) + 3) >> 2, op === Op.Free ? 64 : MAX_RANGE_WORDS);
      for (let word = 0; word < words; word++) this.visit(event, (address >>> 2) + word, isRead(op), frontier);
    }
  }

  private visit(event: number, word: number, reads: boolean, frontier: number): void {
    const { trace, story, nodes } = this;
    const bucket = (word ^ (word >>> 10)) & (BUCKETS - 1);
    let alike = 0;
    let compared = 0;
    for (
      let node = this.heads[bucket];
      node !== NO_EVENT && compared++ < MAX_COMPARED;
      node = nodes[node + Node.Next]
    ) {
      const other = nodes[node + Node.Event];
      if (nodes[node + Node.Word] !== word || story.lives[other] === story.lives[event]) continue;
      const sameStep = trace.site(other) === trace.site(event) && story.repeats[other] === story.repeats[event];
      if (sameStep && other >= frontier === event >= frontier) alike++;
      if (!(reads && isRead(trace.what(other) as Op)) && !story.isForced(other, event)) this.found(other, event);
    }
    if (alike >= 2) return;
    if (this.used === nodes.length) {
      this.nodes = new Int32Array(nodes.length * 2);
      this.nodes.set(nodes);
    }
    this.nodes[this.used + Node.Event] = event;
    this.nodes[this.used + Node.Word] = word;
    this.nodes[this.used + Node.Next] = this.heads[bucket];
    this.heads[bucket] = this.used;
    this.used += Node.Size;
  }
}
