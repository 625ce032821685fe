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
  /** For a pair: in an execution whose trace was read for aims. */
  Analysed,
}

/** What is kept of a feature, side by side, since each execution visits a few hundred scattered ones. */
enum Field {
  LastReachedIn,
  Seen,
  /** An execution that costs less than this is a better way to reach it. */
  Price,
  Effort,
  Size,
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
  private readonly coverage: Uint8Array;
  /** The same for `SNARL_INIT`, kept apart because no input reaches those branches by itself. */
  private readonly initial: Uint8Array;
  pairs = 0;
  /** The first `count` are those of the last execution, each once. */
  readonly reached: Int32Array;
  count = 0;
  /** Those of them that are new, and the best tier among these. */
  readonly fresh: number[] = [];
  tier = Tier.None;
  /** The last execution reached some feature for less than its price. */
  isBargain = false;
  /** It had a pair that no analysed execution had. */
  needsAnalysis = false;
  private readonly records: Int32Array;
  private readonly efforts: Float32Array;
  private readonly firstPair: number;
  private readonly firstChain: number;
  private execution = 0;
  private level = Seen.Passing;
  private cost = 0;

  constructor(initialCounters: Uint8Array) {
    const counters = initialCounters.length;
    this.initial = initialCounters.map((hits) => (hits === 0 ? 0 : 1 << BUCKETS[hits]));
    this.firstPair = counters * 8;
    this.firstChain = this.firstPair + PAIR_SLOTS;
    this.size = this.firstChain + CHAIN_SLOTS;
    this.coverage = new Uint8Array(counters);
    this.reached = new Int32Array(this.size);
    this.records = new Int32Array(this.size * Field.Size);
    this.efforts = new Float32Array(this.records.buffer);
  }

  covered(): Uint8Array {
    return this.coverage.map((buckets, counter) => buckets | this.initial[counter]);
  }

  begin(passed: boolean, cost: number): void {
    this.cost = cost;
    this.isBargain = this.needsAnalysis = false;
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
    const feature = this.firstPair + (hash & (PAIR_SLOTS - 1));
    this.add(feature);
    if (this.records[feature * Field.Size + Field.Seen] === Seen.Passing) this.needsAnalysis = true;
  }

  markAnalysed(): void {
    for (let i = 0; i < this.count; i++) {
      const at = this.reached[i] * Field.Size + Field.Seen;
      if (this.records[at] === Seen.Passing) this.records[at] = Seen.Analysed;
    }
    this.needsAnalysis = false;
  }

  addChain(hash: number): void {
    this.add(this.firstChain + (hash & (CHAIN_SLOTS - 1)));
  }

  hasPair(hash: number): boolean {
    return this.records[(this.firstPair + (hash & (PAIR_SLOTS - 1))) * Field.Size + Field.Seen] !== Seen.Never;
  }

  wasReached(feature: number): boolean {
    return this.records[feature * Field.Size + Field.LastReachedIn] === this.execution;
  }

  /** The cost of the executions that reached the feature, and of those spent on it. */
  effortOn(feature: number): number {
    return this.efforts[feature * Field.Size + Field.Effort];
  }

  /** Summed over the branch's hit counts. */
  effortOnBranch(counter: number): number {
    let effort = 0;
    for (let bucket = 0; bucket < 8; bucket++) effort += this.effortOn(counter * 8 + bucket);
    return effort;
  }

  charge(feature: number, cost: number): void {
    this.efforts[feature * Field.Size + Field.Effort] += cost;
  }

  chargeBranch(counter: number, cost: number): void {
    this.charge(counter * 8, cost);
  }

  setPrice(feature: number, price: number): void {
    this.records[feature * Field.Size + Field.Price] = price;
  }

  /** A branch's first bucket to be seen stands for the branch itself. */
  tierOf(feature: number): Tier {
    if (feature >= this.firstPair) return feature >= this.firstChain ? Tier.Chain : Tier.Pair;
    return (this.coverage[feature >> 3] & ~(1 << (feature & 7))) === 0 ? Tier.Branch : Tier.Count;
  }

  private add(feature: number): void {
    const { records } = this;
    const at = feature * Field.Size;
    if (records[at + Field.LastReachedIn] === this.execution) return;
    records[at + Field.LastReachedIn] = this.execution;
    this.reached[this.count++] = feature;
    this.efforts[at + Field.Effort] += this.cost;
    if (records[at + Field.Seen] < this.level) this.discover(feature);
    else if (this.cost < records[at + Field.Price] && this.level === Seen.Passing) this.isBargain = true;
  }

  private discover(feature: number): void {
    const tier = this.tierOf(feature);
    const at = feature * Field.Size;
    if (tier === Tier.Pair && this.records[at + Field.Seen] === Seen.Never) this.pairs++;
    if (feature < this.firstPair) this.coverage[feature >> 3] |= 1 << (feature & 7);
    this.records[at + Field.Seen] = this.level;
    this.efforts[at + Field.Effort] = 0;
    this.fresh.push(feature);
    if (tier < this.tier) this.tier = tier;
  }
}
