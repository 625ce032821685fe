import { type Comparison, type Substitution, substitutions } from "../../program/substitute.js";
import type { Entry } from "../corpus.js";
import { mix, Tally } from "../hash.js";
import type { Input } from "../input.js";
import type { Lab } from "../lab.js";
import type { Milestone } from "../milestones.js";
import type { Student } from "./study.js";
import { type Attempt, Backlog } from "./tactic.js";

/** How often one way of meeting one comparison is tried, from different programs. */
const MAX_TRIES = 2;
/** A site that compares with ever new values is comparing with no constant. */
const MAX_GUESSES_AT_A_SITE = 48;
/** How many programs are searched for the source of one comparison. */
const MAX_LOOKS = 32;
const MAX_OF_AN_ENTRY = 64;

/** Comparison feedback: gives arguments the values that the target was seen to compare them with. */
export class Compare implements Student {
  readonly weight = 24;
  private readonly tries = new Tally(18);
  private readonly direct = new Backlog<[Input, Substitution]>(2048);
  private readonly guessed = new Backlog<[Input, Substitution]>(1024);
  private followed: { input: Input; site: number } | undefined;

  constructor(private readonly lab: Lab) {}

  get ready(): boolean {
    return this.direct.size + this.guessed.size > 0;
  }

  study({ input }: Entry, milestones: readonly Milestone[]): void {
    this.plan(input, this.lab.profile.comparisons, milestones);
  }

  private plan(input: Input, comparisons: readonly Comparison[], milestones: readonly Milestone[]): void {
    const { lab, tries } = this;
    const offered = new Set<number>();
    // The last comparisons are the ones that stopped the calls from going deeper.
    for (const comparison of comparisons.toReversed()) {
      // What made no difference before may make one now that the call has got further.
      const progress = milestones.findLast(({ call }) => call.syscall === comparison.syscall)?.counter ?? -1;
      const wanted = comparison.wanted.reduce(mix, comparison.site);
      if (tries.add(mix(wanted, ~progress)) >= MAX_LOOKS) continue;
      for (const substitution of substitutions(input.program, lab.syscalls, comparison)) {
        const key = mix(wanted, substitution.variant) + (substitution.direct ? progress : -1);
        if (offered.size === MAX_OF_AN_ENTRY) return;
        if (offered.has(key) || tries.get(key) >= (substitution.direct ? MAX_TRIES : 1)) continue;
        if (!substitution.direct && tries.add(mix(comparison.site, -1)) >= MAX_GUESSES_AT_A_SITE) continue;
        offered.add(key);
        tries.add(key);
        (substitution.direct ? this.direct : this.guessed).push([input, substitution]);
      }
    }
  }

  next(): Attempt | undefined {
    const job = this.direct.pop() ?? this.guessed.pop();
    if (!job) return undefined;
    const [{ schedule }, { apply, comparison, direct }] = job;
    const input = { program: apply(), schedule };
    const follows = direct && comparison.numeric && comparison.seen.length === 1;
    this.followed = follows ? { input, site: comparison.site } : undefined;
    return { input, origin: "compare", profile: follows };
  }

  /** A loop that compares byte by byte takes no new branch for one more match, so its site is looked at again. */
  ran(): void {
    const { followed } = this;
    if (followed)
      this.plan(
        followed.input,
        this.lab.profile.comparisons.filter(({ site }) => site === followed.site),
        [],
      );
  }
}
