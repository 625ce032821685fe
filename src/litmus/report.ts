import { propositionText } from "./proposition.js";
import type { LitmusOptions, LitmusResult, StateCount } from "./runner.js";
import type { LitmusTest, Quantifier } from "./test.js";

export type FileResult = { file: string; test: LitmusTest; result: LitmusResult } | { file: string; error: string };

const CLAIMS: Record<Quantifier, string> = { exists: "Allowed", "~exists": "Forbidden", forall: "Required" };

const total = (states: readonly StateCount[]): number => states.reduce((sum, { count }) => sum + count, 0);

interface Verdict {
  /** Executions in which the condition's proposition held, and in which it did not. */
  positive: number;
  negative: number;
  /** The condition holds with its quantifier. */
  validated: boolean;
  observation: "Never" | "Sometimes" | "Always";
}

function verdictOf({ quantifier }: LitmusTest, { states }: LitmusResult): Verdict {
  const positive = total(states.filter((state) => state.satisfies));
  const negative = total(states) - positive;
  const validated = { exists: positive > 0, "~exists": positive === 0, forall: negative === 0 }[quantifier];
  return {
    positive,
    negative,
    validated,
    observation: positive === 0 ? "Never" : negative === 0 ? "Always" : "Sometimes",
  };
}

/** The result in the layout of litmus7. */
export function litmusText(test: LitmusTest, result: LitmusResult, { model, seed }: LitmusOptions): string {
  const { name, quantifier } = test;
  const { positive, negative, validated, observation } = verdictOf(test, result);
  const row = ({ count, satisfies, state }: StateCount): string =>
    `${String(count).padEnd(8)}${satisfies === (quantifier === "forall") ? ":" : "*"}>${state}`;
  // litmus7 counts as witnesses the executions that agree with the claim.
  const [witnesses, others] = quantifier === "~exists" ? [negative, positive] : [positive, negative];
  return [
    `Test ${name} ${CLAIMS[quantifier]}`,
    `Histogram (${result.states.length} states)`,
    ...result.states.map(row),
    validated ? "Ok" : "No",
    "",
    "Witnesses",
    `Positive: ${witnesses}, Negative: ${others}`,
    ...(result.race ? ["Flag data-race"] : []),
    `Condition ${quantifier} (${propositionText(test.condition)}) is ${validated ? "" : "NOT "}validated`,
    `Model=${model}`,
    `Seed=${seed}`,
    ...(result.unfinished > 0 ? [`Unfinished=${result.unfinished} (deadlock, endless loop or bad address)`] : []),
    `Observation ${name} ${observation} ${positive} ${negative}`,
    "",
  ].join("\n");
}

export function litmusJson(each: FileResult, { model, seed }: LitmusOptions): object {
  if ("error" in each) return each;
  const { file, test, result } = each;
  const { validated, observation } = verdictOf(test, result);
  const { states, race, runs, unfinished } = result;
  return {
    file,
    model,
    states: states.map(({ state }) => state),
    race,
    name: test.name,
    counts: states.map(({ count }) => count),
    observation,
    validated,
    runs,
    unfinished,
    seed,
  };
}
