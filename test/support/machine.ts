import { DEFAULT_RUN_OPTIONS } from "../../src/model/options.js";
import { Executor } from "../../src/run/executor.js";
import { Choice } from "../../src/schedule/scheduler.js";
import { Random } from "../../src/util/random.js";

/** A seeded scheduler that owes nothing to the product's strategies, so machine tests outlive them. */
export class DiceScheduler {
  scripted = false;

  constructor(seed) {
    this.random = new Random(Math.imul(seed + 1, 0x9e3779b1));
    this.interrupts = this.random.below(4);
    this.patience = 2 << this.random.below(4);
  }

  keeps() {
    return !this.random.oneIn(this.patience);
  }

  pick(candidates, count) {
    return candidates[this.random.below(count)];
  }

  choose(choice, count) {
    return choice === Choice.Value || this.random.oneIn(2) ? this.random.below(count) : 0;
  }

  spawned() {}
  yielded() {}
}

/** Reads `setup; a b(1,2) | c`: calls by their described names, with integer arguments. */
export function programOf(module, text) {
  const descriptions = module.info.entries.filter(({ kind }) => kind === "syscall").map((entry) => entry.description);
  const callOf = (word) => {
    const [name, ...args] = word.split(/[(,)]/).filter(Boolean);
    const syscall = descriptions.findIndex((description) => description.startsWith(`${name}(`));
    if (syscall < 0) throw new Error(`no syscall ${name}`);
    return {
      syscall,
      args: args.map((arg) => ({ kind: "integer", low: Number(arg) | 0, high: Number(arg) < 0 ? -1 : 0 })),
      result: -1,
      blocks: descriptions[syscall].includes("[blocks]"),
    };
  };
  const callsOf = (part) => part.split(/\s+/).filter(Boolean).map(callOf);
  const [setup, tasks] = text.includes(";") ? text.split(";") : ["", text];
  return { setup: callsOf(setup), tasks: tasks.trim() ? tasks.split("|").map(callsOf) : [] };
}

/** Runs one program under many schedules. Returns each distinct finding, explained, at its best evidence. */
export function runMany(module, program = "", { runs = 200, ...options } = {}) {
  const executor = new Executor(module, { ...DEFAULT_RUN_OPTIONS, ...options });
  const parsed = typeof program === "string" ? programOf(module, program) : program;
  const found = new Map();
  const isNew = ({ signature, evidence }) => ![evidence, "witnessed"].includes(found.get(signature)?.evidence);
  for (let seed = 0; seed < runs; seed++) {
    const first = executor.run(parsed, new DiceScheduler(seed)).findings.filter(isNew);
    if (first.length === 0) continue;
    const explained = executor.run(parsed, new DiceScheduler(seed), "explain").findings;
    for (const finding of first) {
      found.set(finding.signature, explained.find(({ signature }) => signature === finding.signature) ?? finding);
    }
  }
  return [...found.values()];
}
