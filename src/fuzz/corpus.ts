import type { Random } from "../util/random.js";
import { type Features, Tier } from "./features.js";
import type { Input } from "./input.js";
import { Lottery } from "./lottery.js";

export interface Entry {
  readonly id: number;
  readonly input: Input;
  readonly tier: Tier;
  readonly steps: number;
  /** Of two entries that reach a feature, the cheaper stands for it. */
  readonly cost: number;
  /** It ran to its end. One that a bug cut short makes a poor parent. */
  readonly passed: boolean;
  /** The features that it stands for, and some that it has lost since. */
  readonly claims: number[];
  /** How many it still stands for. */
  standing: number;
  /** It took over a branch when it came, as the first or the cheapest to reach it. */
  leads: boolean;
  /** A seed, or the first to show a lock fact: kept even if it stands for nothing. */
  readonly pinned: boolean;
  /** Its place in `Corpus.entries`, or -1 once it is retired. */
  place: number;
}

/** How often a parent is drawn for a feature of each tier. */
const SHARES = [8, 3, 6, 3];
const MAX_ENTRIES = 4096;
const MAX_CHAIN_ENTRIES = 512;
/** An input that reaches nothing new is kept if it reaches something for this share of its champion's cost. */
const BARGAIN = 0.8;
const FAILING_WEIGHT = 1 / 16;
/** A feature counts as having been reached this often when it is new, which spreads its first energy. */
const HEAD_START = 8;

/**
 * The inputs worth mutating. Each feature has a champion, the cheapest entry to reach it, and an
 * entry that champions nothing goes. Parents are drawn by feature, the rarest most often.
 */
export class Corpus {
  readonly entries: Entry[] = [];
  /** How many of them are of `Tier.Chain`, which come and go and are not worth storing. */
  chainEntries = 0;
  private readonly champions = new Map<number, { entry: Entry | undefined; tier: Tier; ticket: number }>();
  private readonly lotteries = SHARES.map(() => new Lottery());
  /** By tier and ticket. */
  private readonly holders: (Entry | undefined)[][] = SHARES.map(() => []);
  private nextId = 0;
  private drawn = -1;

  constructor(
    private readonly features: Features,
    private readonly random: Random,
    private readonly byRarity: boolean,
    private readonly onRetired: (entry: Entry) => void,
  ) {}

  /** Takes in the input of the last execution. */
  add(input: Input, facts: { tier: Tier; steps: number; cost: number; passed: boolean; pinned: boolean }): Entry {
    const { tier, steps, cost, passed, pinned } = facts;
    const { features } = this;
    const entry: Entry = {
      id: this.nextId++,
      input,
      tier,
      steps,
      cost,
      passed,
      claims: [],
      standing: 0,
      leads: false,
      pinned,
      place: 0,
    };
    entry.place = this.entries.push(entry) - 1;
    if (tier === Tier.Chain) this.chainEntries++;
    for (let i = 0; i < features.count; i++) this.contest(features.reached[i], entry);
    if (this.chainEntries > MAX_CHAIN_ENTRIES) this.evict(entry, true);
    else if (this.entries.length - this.chainEntries > MAX_ENTRIES) this.evict(entry, false);
    if (entry.standing === 0 && !pinned) this.retire(entry);
    return entry;
  }

  /** The cheapest entry for each branch: a small cover, which gets the largest share of the draws. */
  countFavoured(): number {
    return new Set(this.holders[Tier.Branch].filter((entry) => entry !== undefined)).size;
  }

  /** The corpus must not be empty. */
  drawParent(): Entry {
    const { random, lotteries } = this;
    let total = 0;
    for (let tier = 0; tier < SHARES.length; tier++) if (lotteries[tier].total > 0) total += SHARES[tier];
    let point = random.below(total + 1);
    for (let tier = 0; tier < SHARES.length; tier++) {
      if (lotteries[tier].total > 0) point -= SHARES[tier];
      if (point < 0) return this.drawFrom(tier);
    }
    return random.pick(this.entries);
  }

  /** Counts effort against the feature that the last parent was drawn for, so that none takes it all. */
  charge(cost: number): void {
    if (this.drawn >= 0) this.features.charge(this.drawn, cost);
  }

  forgetParent(): void {
    this.drawn = -1;
  }

  /** Stored weights only ever overstate, so correcting the one drawn and keeping it in proportion is exact. */
  private drawFrom(tier: Tier): Entry {
    const lottery = this.lotteries[tier];
    for (;;) {
      const ticket = lottery.draw(this.random);
      const entry = this.holders[tier][ticket] as Entry;
      const stored = lottery.weight(ticket);
      const actual = this.weigh(lottery.items[ticket], entry);
      lottery.set(ticket, actual);
      this.drawn = lottery.items[ticket];
      if (this.random.fraction() * stored > actual) continue;
      this.charge(entry.cost);
      return entry;
    }
  }

  /** Features that are equally rare get equal time, so a parent that costs twice as much has half the children. */
  private weigh(feature: number, { cost, passed }: Entry): number {
    const effort = this.byRarity ? this.features.effortOn(feature) + HEAD_START * cost : 1;
    return (passed ? 1 : FAILING_WEIGHT) / (effort * Math.sqrt(effort) * cost);
  }

  private contest(feature: number, entry: Entry): void {
    let seat = this.champions.get(feature);
    if (seat?.entry && !beats(entry, seat.entry)) return;
    const tier = seat?.tier ?? this.features.tierOf(feature);
    if (entry.tier === Tier.Chain && tier !== Tier.Chain) return;
    if (!seat) {
      seat = { entry: undefined, tier, ticket: this.lotteries[tier].add(feature, 0) };
      this.champions.set(feature, seat);
    }
    const loser = seat.entry;
    seat.entry = entry;
    this.holders[tier][seat.ticket] = entry;
    this.lotteries[tier].set(seat.ticket, this.weigh(feature, entry));
    if (tier !== Tier.Chain) this.features.setPrice(feature, entry.cost * BARGAIN);
    entry.claims.push(feature);
    entry.standing++;
    entry.leads ||= tier === Tier.Branch;
    if (loser && --loser.standing === 0 && !loser.pinned) this.retire(loser);
  }

  /** Of a few entries, drops the one whose features would be missed least. */
  private evict(newcomer: Entry, chain: boolean): void {
    let victim: Entry | undefined;
    let least = Number.POSITIVE_INFINITY;
    for (let compared = 0; compared < 8; ) {
      const entry = this.random.pick(this.entries);
      if (entry === newcomer || (entry.tier === Tier.Chain) !== chain) continue;
      compared++;
      let worth = 0;
      for (const feature of entry.claims) {
        const seat = this.champions.get(feature);
        if (seat?.entry === entry) worth += this.weigh(feature, entry) + (seat.tier === Tier.Branch ? 1 : 0);
      }
      if (worth < least) [victim, least] = [entry, worth];
    }
    if (victim) this.retire(victim);
  }

  private retire(entry: Entry): void {
    for (const feature of entry.claims) {
      const seat = this.champions.get(feature);
      if (seat?.entry !== entry) continue;
      seat.entry = this.holders[seat.tier][seat.ticket] = undefined;
      this.lotteries[seat.tier].set(seat.ticket, 0);
      this.features.setPrice(feature, 0);
    }
    const last = this.entries.pop() as Entry;
    if (last !== entry) this.entries[entry.place] = last;
    last.place = entry.place;
    entry.place = -1;
    entry.standing = entry.claims.length = 0;
    if (entry.tier === Tier.Chain) this.chainEntries--;
    this.onRetired(entry);
  }
}

function beats(entry: Entry, champion: Entry): boolean {
  return entry.passed === champion.passed ? entry.cost < champion.cost : entry.passed;
}
