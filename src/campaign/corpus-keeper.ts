import { join } from "node:path";
import type { TargetModule } from "../module/module.js";
import { contentId, type Store, writeFileAtomically } from "../store/index.js";
import type { Failure, Imports, Report } from "./protocol.js";
import { programChecker, type Seed } from "./seeds.js";

/** Later ones are in the database only, which keeps the latest. */
const MAX_QUARANTINED_FILES = 20;

type Finds = Pick<Report, "source" | "entries" | "retired" | "lockFacts">;

/** Keeps the stored corpus and lock graph in step with what the workers hold. */
export class CorpusKeeper {
  constructor(
    private readonly store: Store,
    private readonly module: TargetModule,
  ) {}

  /** All that a new worker has to run. */
  everything(): Imports {
    const inputs = this.store.corpus().map((row) => row.input);
    return { source: "store", inputs, runs: this.store.lockFacts().map(({ run }) => run) };
  }

  unseen(seeds: readonly Seed[]): Seed[] {
    const programs = new Set(seeds.length > 0 ? this.store.corpus().map((row) => row.program) : []);
    return seeds.filter((seed) => !programs.has(seed.text));
  }

  /** Saves a report's finds, queues them for the hub, and returns those that were new. */
  absorb({ source, entries, retired, lockFacts }: Finds, execs: number): Required<Pick<Imports, "inputs" | "runs">> {
    if (entries.length + retired.length + lockFacts.length === 0) return { inputs: [], runs: [] };
    const { corpusTables, hubTables } = this.store;
    return this.store.transaction(() => {
      const newEntries = entries.filter((entry) =>
        corpusTables.add({ ...entry, exec: execs, origin: source === "hub" ? "hub" : entry.origin }),
      );
      const newFacts = lockFacts.filter((record) => corpusTables.addLockFact(record));
      for (const input of retired) corpusTables.remove(input);
      if (source !== "hub") {
        for (const { input } of newEntries) hubTables.enqueue("corpus", contentId(input));
        for (const { fact } of newFacts) hubTables.enqueue("lock", fact.key);
      }
      return { inputs: newEntries.map(({ input }) => input), runs: newFacts.map(({ run }) => run) };
    });
  }

  /**
   * Once the corpus has run on this build, programs that no longer fit it can go: the workers have
   * reported what is left of them. Returns how many went.
   */
  dropMisfits(): number {
    const fits = programChecker(this.module.info);
    return this.store.transaction(() => {
      const misfits = this.store.corpus().filter((row) => row.build !== this.module.hash && !fits(row.program));
      for (const { input } of misfits) this.store.corpusTables.remove(input);
      this.store.corpusTables.trim();
      return misfits.length;
    });
  }

  /** Keeps the input on which a worker failed, where no other worker will run it. */
  quarantine({ input, program, reason }: Failure, folder: string): { file?: string; wasInCorpus: boolean } {
    const wasInCorpus = this.store.corpusEntry(contentId(input)) !== undefined;
    const isFirst = this.store.incidents().length < MAX_QUARANTINED_FILES;
    this.store.transaction(() => {
      this.store.statisticsTables.addIncident({ time: Date.now(), build: this.module.hash, reason, input });
      this.store.corpusTables.remove(input);
    });
    if (program === undefined || !isFirst) return { wasInCorpus };
    const file = join(folder, "stuck", `${contentId(input)}.prog`);
    writeFileAtomically(file, program);
    return { file, wasInCorpus };
  }
}
