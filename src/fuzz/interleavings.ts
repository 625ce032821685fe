import { Order, SiteBits } from "../module/abi.js";
import { Choice, Op } from "../schedule/scheduler.js";
import { Mark, type Trace } from "../schedule/trace.js";
import type { Features } from "./features.js";
import { mix } from "./hash.js";

const CELL_BITS = 12;
const MAX_FREED_WORDS = 32;
const MAX_DEPTH = 24;

/** What is remembered of a word of memory. */
enum Cell {
  Epoch,
  Word,
  Writer,
  WriteSite,
  /** How many hand-overs between threads led up to the write. */
  WriteDepth,
  Reader,
  ReadSite,
  Size = 8,
}

/** The feature of an access at `later` that follows one by another thread at `earlier`. */
export function pairOf(earlier: number, later: number): number {
  return mix(earlier, later);
}

/** The feature of an unusual answer. */
export function answerOf(choice: Choice, site: number): number {
  return mix(-2 - choice, site);
}

/** Turns a trace into coverage of how its threads communicated. */
export class Interleavings {
  /** The longest chain of hand-overs in the last trace. */
  depth = 0;
  /** The last trace had a choice that none before had at that site. */
  hasNewChoice = false;
  /** By site: a bit for each `Choice` that has come up there. */
  private readonly choices: Int32Array;
  private readonly cells = new Int32Array(Cell.Size << CELL_BITS);
  /** By thread: the longest chain of hand-overs that it has read from. */
  private readonly depths: Int32Array;
  private lastPair = 0;
  private epoch = 0;
  private withChains = false;

  constructor(
    private readonly features: Features,
    private readonly siteBits: Int32Array,
    maxThreads: number,
  ) {
    this.choices = new Int32Array(siteBits.length + 1);
    this.depths = new Int32Array(maxThreads);
  }

  scan(trace: Trace, withChains: boolean): void {
    this.withChains = withChains;
    this.epoch = (this.epoch + 1) | 0;
    this.depths[0] = this.lastPair = this.depth = 0;
    this.hasNewChoice = false;
    for (let event = 0; event < trace.length; event++) {
      const what: number = trace.what(event);
      if (what < Op.Free || what === Op.Wait || what === Op.Wake) this.access(trace, event, what, 0);
      else if (what === Op.Free) this.free(trace, event);
      else if (what === Mark.Born) this.depths[trace.thread(event)] = 0;
      else if (what > Mark.Chose && isTelling(what - Mark.Chose))
        this.choice(what - Mark.Chose, trace.site(event), trace.address(event));
    }
  }

  private choice(choice: Choice, site: number, answer: number): void {
    if (answer !== 0) this.features.addPair(answerOf(choice, site));
    if (this.choices[site + 1] & (1 << choice)) return;
    this.choices[site + 1] |= 1 << choice;
    this.hasNewChoice = true;
  }

  private free(trace: Trace, event: number): void {
    const words = Math.min((trace.size(event) + 3) >> 2, MAX_FREED_WORDS);
    for (let word = 0; word < words; word++) this.access(trace, event, Op.Free, word);
  }

  private access(trace: Trace, event: number, op: Op, offset: number): void {
    const { cells, features } = this;
    const word = (trace.address(event) >>> 2) + offset;
    const thread = trace.thread(event);
    const site = trace.act(event);
    const cell = ((word ^ (word >>> CELL_BITS)) & ((1 << CELL_BITS) - 1)) * Cell.Size;
    if (cells[cell + Cell.Epoch] !== this.epoch || cells[cell + Cell.Word] !== word) {
      cells[cell + Cell.Epoch] = this.epoch;
      cells[cell + Cell.Word] = word;
      cells[cell + Cell.Writer] = cells[cell + Cell.Reader] = -1;
    }
    const chains = this.withChains && offset === 0 && !onlyCounts(trace, event, this.siteBits);
    const writer = cells[cell + Cell.Writer];
    if (writer !== thread && writer >= 0) {
      const pair = pairOf(cells[cell + Cell.WriteSite], site);
      features.addPair(pair);
      if (chains) this.link(pair);
      if (chains && op !== Op.Store && op !== Op.StoreRange)
        this.follow(thread, pair, cells[cell + Cell.WriteDepth] + 1);
    }
    if (isRead(op)) {
      cells[cell + Cell.Reader] = thread;
      cells[cell + Cell.ReadSite] = site;
      return;
    }
    const reader = cells[cell + Cell.Reader];
    if (reader !== thread && reader >= 0) {
      const pair = pairOf(cells[cell + Cell.ReadSite], site);
      features.addPair(pair);
      if (this.withChains) this.link(pair);
    }
    cells[cell + Cell.Reader] = -1;
    cells[cell + Cell.Writer] = thread;
    cells[cell + Cell.WriteSite] = site;
    cells[cell + Cell.WriteDepth] = this.depths[thread];
  }

  /** Two pairs in a row, in whichever threads: a check and an act with another thread's step between are such. */
  private link(pair: number): void {
    if (this.lastPair !== 0 && this.lastPair !== pair) this.features.addChain(mix(pair, ~this.lastPair));
    this.lastPair = pair;
  }

  /** Pairs alone are soon all seen. These reward putting them together, even where no branch does. */
  private follow(thread: number, pair: number, depth: number): void {
    if (depth > this.depths[thread] && depth <= MAX_DEPTH) {
      this.depths[thread] = depth;
      if (depth > this.depth) this.depth = depth;
      if (depth > 1) this.features.addChain(pair + depth);
    }
  }
}

export function isRead(op: Op): boolean {
  return op === Op.Load || op === Op.LoadRange || op === Op.Assert;
}

/** An atomic update whose result decides nothing, such as a statistic's. */
export function onlyCounts(trace: Trace, event: number, siteBits: Int32Array): boolean {
  return trace.what(event) === Op.Update && (siteBits[trace.instruction(event)] & SiteBits.Control) === 0;
}

export function isPlain(trace: Trace, event: number, siteBits: Int32Array): boolean {
  const order = (siteBits[trace.instruction(event)] >> SiteBits.OrderShift) & SiteBits.FieldMask;
  return trace.what(event) <= Op.Free && order === Order.Plain;
}

function isTelling(choice: Choice): boolean {
  return choice !== Choice.Cpu && choice !== Choice.Value && choice !== Choice.Patience;
}
