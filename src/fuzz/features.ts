/** Kinds of novelty, the most telling first. */
export enum Tier {
  /** A branch or a lock fact. */
  Branch = 0,
  /** A branch taken a new number of times. */
  Count = 1,
  /** Two sites that touched the same memory from different threads, or an unusual answer at a site. */
  Pair = 2,
  /** A pair in the context of the communication that led up to it. */
  Chain = 3,
  None = 4,
}

enum Seen {
  Never,
  /** Only in executions that a bug cut short, which make poor parents. */
  Failing,
  Passing,
}

const PAIR_SLOTS = 1 << 17;
const CHAIN_SLOTS = 1 << 15;

/** AFL's hit-count buckets: 1, 2, 3, 4-7, 8-15, 16-31, 32-127, 128 and more. */
const BUCKETS = Uint8Array.from(
  { length: 256 },
  (_, hits) => [2, 3, 4, 8, 16, 32, 128].filter((n) => hits >= n).length,
);

/** Numbers everything that an execution can reach, and remembers what has been reached and how often. */
export class Features {
  readonly size: number;
  /** For each counter, a bit for each bucket seen. */
  readonly coverage: Uint8Array;
  /** Executions that reached each feature. The corpus adds those spent on it. */
  readonly hits: Float32Array;
  edges = 0;
  pairs = 0;
  /** The first `count` are those of the last execution, each once. */
  readonly reached: Int32Array;
  count = 0;
  /** Those of them that are new, and the best tier among these. */
  readonly fresh: number[] = [];
  tier = Tier.None;
  private readonly seen: Uint8Array;
  private readonly lastReachedIn: Int32Array;
  private readonly firstPair: number;
  private readonly firstChain: number;
  private execution = 0;
  private level = Seen.Passing;

  constructor(counters: number) {
    this.firstPair = counters * 8;
    this.firstChain = this.firstPair + PAIR_SLOTS;
    this.size = this.firstChain + CHAIN_SLOTS;
    this.coverage = new Uint8Array(counters);
    this.hits = new Float32Array(this.size);
    this.reached = new Int32Array(this.size);
    this.seen = new Uint8Array(this.size);
    this.lastReachedIn = new Int32Array(this.size);
  }

  begin(passed: boolean): void {
    this.execution = (this.execution + 1) | 0;
    this.level = passed ? Seen.Passing : Seen.Failing;
    this.count = 0;
    if (this.fresh.length > 0) this.fresh.length = 0;
    this.tier = Tier.None;
  }

  /** `words` is the module's counters, four at a time, since most are zero. */
  addBranches(words: Int32Array): void {
    for (let index = 0; index < words.length; index++) {
      for (let word = words[index], counter = index * 4; word !== 0; word >>>= 8, counter++) {
        if ((word & 0xff) !== 0 && counter < this.coverage.length) this.add(counter * 8 + BUCKETS[word & 0xff]);
      }
    }
  }

  addPair(hash: number): void {
    this.add(this.firstPair + (hash & (PAIR_SLOTS - 1)));
  }

  addChain(hash: number): void {
    this.add(this.firstChain + (hash & (CHAIN_SLOTS - 1)));
  }

  hasPair(hash: number): boolean {
    return this.seen[this.firstPair + (hash & (PAIR_SLOTS - 1))] !== Seen.Never;
  }

  wasReached(feature: number): boolean {
    return this.lastReachedIn[feature] === this.execution;
  }

  /** A branch's first bucket to be seen stands for the branch itself. */
  tierOf(feature: number): Tier {
    if (feature >= this.firstPair) return feature >= this.firstChain ? Tier.Chain : Tier.Pair;
    return (this.coverage[feature >> 3] & ~(1 << (feature & 7))) === 0 ? Tier.Branch : Tier.Count;
  }

  private add(feature: number): void {
    if (this.lastReachedIn[feature] === this.execution) return;
    this.lastReachedIn[feature] = this.execution;
    this.reached[this.count++] = feature;
    this.hits[feature]++;
    if (this.seen[feature] < this.level) this.discover(feature);
  }

  private discover(feature: number): void {
    const tier = this.tierOf(feature);
    if (this.seen[feature] === Seen.Never) {
      if (tier === Tier.Branch) this.edges++;
      if (tier === Tier.Pair) this.pairs++;
    }
    if (feature < this.firstPair) this.coverage[feature >> 3] |= 1 << (feature & 7);
    this.seen[feature] = this.level;
    this.hits[feature] = 0;
    this.fresh.push(feature);
    if (tier < this.tier) this.tier = tier;
  }
}
