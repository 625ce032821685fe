import type { Random } from "../util/random.js";

export interface Arm {
  /** Its share of the effort before anything is known of its yield. */
  readonly weight: number;
  /** False while it has nothing to do. */
  readonly ready: boolean;
}

/** Yields are judged anew after this much effort, and what was seen before then fades. */
const PERIOD = 512;
const FADING = 0.98;
/** No arm's share moves further than this from its weight: yesterday's failure may be tomorrow's only way. */
const MAX_FACTOR = 4;
/** Each arm is credited with this much reward at the average rate, so that one lucky find changes little. */
const PRIOR_REWARD = 2;

/** Shares effort between arms by their weights, corrected by what each has lately yielded for its cost. */
export class Bandit {
  private readonly rewards: Float64Array;
  private readonly efforts: Float64Array;
  private readonly pulls: Float64Array;
  private readonly odds: Float64Array;
  private total: number;
  private sinceReview = 0;

  constructor(
    private readonly arms: readonly Arm[],
    private readonly learns: boolean,
  ) {
    this.rewards = new Float64Array(arms.length);
    this.efforts = new Float64Array(arms.length);
    this.pulls = new Float64Array(arms.length);
    this.odds = Float64Array.from(arms, ({ weight }) => weight);
    this.total = sum(this.odds);
  }

  /** The index of an arm that is ready. One must be. */
  pull(random: Random): number {
    const { arms, odds } = this;
    for (;;) {
      let arm = 0;
      for (let point = random.fraction() * this.total; arm < arms.length - 1 && point >= odds[arm]; )
        point -= odds[arm++];
      if (!arms[arm].ready) continue;
      this.pulls[arm]++;
      return arm;
    }
  }

  /** `effort` is in ordinary executions. */
  record(arm: number, effort: number, reward: number): void {
    this.efforts[arm] += effort;
    this.rewards[arm] += reward;
    this.sinceReview += effort;
    if (this.sinceReview >= PERIOD) this.review();
  }

  private review(): void {
    const { rewards, efforts, pulls } = this;
    const rate = sum(rewards) / sum(efforts);
    this.sinceReview = 0;
    for (const [arm, { weight }] of this.arms.entries()) {
      const factor = this.learns ? (rewards[arm] + PRIOR_REWARD) / (efforts[arm] * rate + PRIOR_REWARD) : 1;
      const effortOfPull = (efforts[arm] + 1) / (pulls[arm] + 1);
      this.odds[arm] = (weight * Math.min(Math.max(factor, 1 / MAX_FACTOR), MAX_FACTOR)) / Math.max(effortOfPull, 1);
      rewards[arm] *= FADING;
      efforts[arm] *= FADING;
      pulls[arm] *= FADING;
    }
    this.total = sum(this.odds);
  }
}

function sum(values: Float64Array): number {
  return values.reduce((total, value) => total + value, 0);
}
