import type { ThreadView } from "../../machine/view.js";
import type { Finding } from "../../model/finding.js";
import type { DetectorContext } from "../detector.js";
import { type PastAccess, pairKey, pastSide, raceFinding } from "./finding.js";

/** The first so many bytes of a long copy are tracked; watchpoints see all of it. */
export const MAX_TRACKED_RANGE = 1 << 14;

/** Where `hb` and `lockset` send what they infer: always to the fuzzer, and to the user if asked. */
export class Predictor {
  /** The earlier access. The detector fills it in before it calls `predict`. */
  readonly past: PastAccess = { thread: 0, step: 0, blame: 0, kind: 0, address: 0, size: 0 };
  private readonly pairs = new Set<number>();
  private thread!: ThreadView;

  constructor(
    private readonly context: DetectorContext,
    private readonly detector: "hb" | "lockset",
  ) {}

  begin(): void {
    if (this.pairs.size > 0) this.pairs.clear();
  }

  /** The access that the thread has just made may race with `past`. */
  predict(thread: ThreadView): void {
    const { machine, hints, reports } = this.context;
    const key = pairKey(machine, this.past.blame, thread.blame);
    if (this.pairs.has(key)) return;
    this.pairs.add(key);
    hints.suspects.push(this.past.blame, thread.blame);
    this.thread = thread;
    if (reports) machine.report(this.detector, key, this.describe);
  }

  private readonly describe = (): Finding => {
    const { detector, thread, past } = this;
    const { machine } = this.context;
    const object = machine.describeObject(Math.max(past.address, thread.address), thread.site);
    const sides = [pastSide(machine, past), { blame: thread.blame, record: machine.describeAccess(thread) }];
    return raceFinding(machine, { detector, how: detector === "hb" ? "unordered" : "no-common-lock", object }, sides);
  };
}
