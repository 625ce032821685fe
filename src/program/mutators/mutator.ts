import type { Program } from "../../model/program.js";
import type { Draft } from "../draft.js";

/** One way of changing a program. It keeps values within their types; `Draft.close` sees to the contracts. */
export interface Mutator {
  name: string;
  /** Its share of the effort before its yield is known. */
  weight: number;
  /** False if the draft gave it nothing to work on. `donor` gives another program of the corpus. */
  mutate(draft: Draft, donor: () => Program): boolean;
}
