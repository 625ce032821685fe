import { splicePrograms } from "../../program/splice.js";
import type { Entry } from "../corpus.js";
import { mix, Tally } from "../hash.js";
import { pairOf } from "../interleavings.js";
import type { Lab } from "../lab.js";
import type { Touch } from "../profile.js";
import type { Student } from "./study.js";
import type { Attempt } from "./tactic.js";

interface Toucher extends Touch {
  entry: Entry;
}

const MAX_TOUCHERS = 24;
const MAX_TRIES = 6;
/** Pairs that it looks at for one that is wanted. */
const SAMPLES = 24;

/**
 * Pairs calls, as Snowboard does: one that wrote some memory in one program runs beside one that
 * touched it in another, if their sites have never been seen to communicate.
 */
export class Pair implements Student {
  readonly weight = 8;
  private readonly byLocation = new Map<number | string, Toucher[]>();
  /** Each with the others of its location. */
  private readonly all: [Toucher, Toucher[]][] = [];
  private readonly tries = new Tally(18);
  /** Searches in a row that found nothing to try. */
  private misses = 0;

  constructor(private readonly lab: Lab) {}

  get ready(): boolean {
    return this.all.length > 0 && this.misses < 64;
  }

  study(entry: Entry): void {
    for (const touch of this.lab.profile.touches) {
      const touchers = this.byLocation.get(touch.location) ?? [];
      this.byLocation.set(touch.location, touchers);
      const known = touchers.find(({ site, syscall }) => site === touch.site && syscall === touch.syscall);
      if (known && entry.cost < known.entry.cost) known.entry = entry;
      if (known || touchers.length === MAX_TOUCHERS) continue;
      const toucher = { ...touch, entry };
      touchers.push(toucher);
      if (this.all.length < 1 << 16) this.all.push([toucher, touchers]);
    }
    this.misses = 0;
  }

  next(): Attempt | undefined {
    const { lab, all } = this;
    const { random, features } = lab;
    for (let sample = 0; sample < SAMPLES; sample++) {
      // Half of the samples are of the latest touches, which have had the fewest chances.
      const [one, others] = all[all.length - 1 - random.below(sample & 1 ? all.length : Math.min(all.length, 32))];
      const other = random.pick(others);
      if (!one.writes && !other.writes) continue;
      if (features.hasPair(pairOf(one.site, other.site)) || features.hasPair(pairOf(other.site, one.site))) continue;
      if (this.tries.add(mix(one.site + other.site, one.site ^ other.site)) >= MAX_TRIES) continue;
      this.misses = 0;
      const parts = random.oneIn(2) ? [one, other] : [other, one];
      const excerpts = parts.map(({ entry, syscall }) => ({ program: entry.input.program, syscall }));
      const schedule = random.oneIn(2) ? lab.calmSchedule() : lab.freshSchedule();
      return { input: { program: splicePrograms(lab.draft, excerpts), schedule }, origin: "pair-calls" };
    }
    this.misses++;
    return undefined;
  }
}
