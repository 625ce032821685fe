// The entry point of the thread that runs jobs on saved crashes.
import { parentPort } from "node:worker_threads";
import { UserError } from "../model/errors.js";
import type { Reproducer, TimelineEvent } from "../model/records.js";
import type { TargetModule } from "../module/module.js";
import { minimize, type ReplayResult, type RetestResult, replay, retest, timeline } from "../triage/index.js";
import { withTimeLimit } from "./time-limit.js";

interface Job {
  module: TargetModule;
  reproducer: Reproducer;
}

const JOBS = {
  replay({ module, reproducer, seconds, trace }: Job & { seconds: number; trace: boolean }): ReplayResult & {
    timeline: TimelineEvent[] | undefined;
  } {
    return withTimeLimit(seconds, () => {
      const result = replay(module, reproducer);
      return { ...result, timeline: trace && result.reproduced ? timeline(module, reproducer) : undefined };
    });
  },

  retest: ({ module, reproducer, runs }: Job & { runs: number }): RetestResult => retest(module, reproducer, runs),

  minimize({ module, reproducer, seconds }: Job & { seconds: number }): Reproducer {
    const steps = minimize(module, reproducer);
    for (;;) {
      const step = withTimeLimit(seconds, () => steps.next());
      if (step.done) return step.value;
    }
  },
};

export type Jobs = typeof JOBS;
export type JobAnswer<Value> = { value: Value } | { error: string; isUserError: boolean };

parentPort?.on("message", ({ name, job }: { name: keyof Jobs; job: never }) => {
  try {
    parentPort?.postMessage({ value: JOBS[name](job) });
  } catch (error) {
    const isUserError = error instanceof UserError;
    parentPort?.postMessage({ error: isUserError ? error.message : String(error), isUserError });
  }
});
