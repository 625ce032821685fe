import { join } from "node:path";
import { Fuzzer, minimizeCorpus } from "../fuzz/index.js";
import { type CampaignState, campaignOf, contentId, Store, withReader, writeFileAtomically } from "../store/index.js";
import { CorpusKeeper } from "./corpus-keeper.js";
import { readSeeds } from "./seeds.js";

/** Opens a campaign that exists already, for writing. */
function withCampaign<T>(db: string, edit: (store: Store, state: CampaignState) => T): T {
  const state = withReader(db, campaignOf);
  const store = Store.open(db);
  try {
    return edit(store, state);
  } finally {
    store.close();
  }
}

/** Writes each distinct program as a file named by its content, and returns how many there are. */
export function exportCorpus(db: string, folder: string): number {
  const programs = new Set(withReader(db, (store) => store.corpus().map((row) => row.program)));
  for (const program of programs) writeFileAtomically(join(folder, `${contentId(program)}.prog`), program);
  return programs.size;
}

/** Adds programs to a campaign's corpus. A bad one is an error, and then none is added. */
export function importCorpus(db: string, paths: readonly string[]): { read: number; added: number } {
  return withCampaign(db, (store, { build, options, execs }) => {
    const module = store.module(build);
    const keeper = new CorpusKeeper(store, module);
    const seeds = readSeeds(paths, module.info);
    const fuzzer = new Fuzzer(module, { run: options, strategy: "guided", seed: 0 });
    for (const { text, file } of keeper.unseen(seeds)) fuzzer.importProgram(text, { file });
    const { entries } = fuzzer.harvest();
    const { inputs } = keeper.absorb({ source: "seeds", entries, retired: [], lockFacts: [] }, execs);
    return { read: seeds.length, added: inputs.length };
  });
}

/** Keeps the fewest entries that reach all that the corpus reaches. */
export function shrinkCorpus(db: string): { before: number; after: number } {
  return withCampaign(db, (store, { build, options }) => {
    const inputs = store.corpus().map((row) => row.input);
    const kept = new Set(minimizeCorpus(store.module(build), options, inputs));
    store.transaction(() => {
      for (const input of inputs) if (!kept.has(input)) store.corpusTables.remove(input);
    });
    return { before: inputs.length, after: campaignOf(store).corpusCount };
  });
}
