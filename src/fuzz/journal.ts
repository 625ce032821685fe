import type { Finding } from "../model/finding.js";
import type { Program } from "../model/program.js";
import type { LockFact, SavedRun } from "../model/records.js";
import { formatProgram, type Syscalls } from "../program/index.js";
import type { Outcome } from "../run/executor.js";
import { findingId } from "../run/finding-id.js";
import type { Entry } from "./corpus.js";
import type { Input } from "./input.js";
import type { CorpusEntry, FuzzerOptions, Harvest, LockFactRecord, Sighting } from "./types.js";

export interface KnownFact {
  fact: LockFact;
  program: Program;
  run: SavedRun;
}

interface KnownBug {
  id: string;
  witnessed: boolean;
  sighted: boolean;
  /** Since the last harvest. */
  hits: number;
}

/** Where an execution came from. */
export interface Source {
  origin: string;
  execution: number;
  imported: boolean;
}

/** Remembers the bugs and lock facts seen so far, and collects what the campaign has yet to hear of. */
export class Journal {
  readonly facts = new Map<string, KnownFact>();
  /** Not yet harvested. */
  sightings: Sighting[] = [];
  private readonly bugs = new Map<string, KnownBug>();
  /** The machine reports a bug with the same object each time, so its id is worked out once. Null: ignored. */
  private readonly bugsByFinding = new WeakMap<Finding, KnownBug | null>();
  private lockFacts: LockFactRecord[] = [];
  /** Text is made at the harvest, by when many entries have been replaced. */
  private readonly unharvested = new Map<Entry, Source & { decisions: number[] }>();
  private readonly harvested = new WeakSet<Entry>();
  private retired: Entry[] = [];

  constructor(
    private readonly syscalls: Syscalls,
    private readonly encode: (input: Input) => string,
    private readonly ignores: FuzzerOptions["ignores"],
  ) {}

  isWitnessed(id: string): boolean {
    return this.bugs.get(id)?.witnessed ?? false;
  }

  /** Notes an execution's lock facts and findings. Returns whether any of the facts is new. */
  note(program: Program, outcome: Outcome, facts: readonly LockFact[], source: Source): boolean {
    let run: SavedRun | undefined;
    const known = this.facts.size;
    for (const fact of facts) {
      if (fact.local || this.facts.has(fact.key)) continue;
      run ??= this.save(program, outcome.decisions());
      this.facts.set(fact.key, { fact, program, run });
      this.lockFacts.push({ fact, run, imported: source.imported });
    }
    const { findings } = outcome;
    for (let i = 0; i < findings.length; i++) {
      const finding = findings[i];
      const bug = this.bugOf(finding);
      if (!bug) continue;
      if (!source.imported && !this.repeats(findings, i, bug)) bug.hits++;
      if (bug.sighted && (bug.witnessed || finding.evidence === "predicted")) continue;
      bug.sighted = true;
      bug.witnessed = finding.evidence === "witnessed";
      run ??= this.save(program, outcome.decisions());
      const earlier = new Set((finding.needs ?? []).flatMap((key) => this.facts.get(key)?.run ?? []));
      earlier.delete(run);
      const { execution, imported } = source;
      this.sightings.push({ id: bug.id, finding, runs: [...earlier, run], execution, imported });
    }
    return this.facts.size > known;
  }

  added(entry: Entry, outcome: Outcome, source: Source): void {
    this.unharvested.set(entry, { ...source, decisions: outcome.decisions() });
  }

  dropped(entry: Entry): void {
    if (!this.unharvested.delete(entry) && this.harvested.has(entry)) this.retired.push(entry);
  }

  harvest(): Harvest {
    const entries: CorpusEntry[] = [];
    for (const [entry, { decisions, ...source }] of this.unharvested) {
      const { input, steps } = entry;
      entries.push({ input: this.encode(input), run: this.save(input.program, decisions), steps, ...source });
      this.harvested.add(entry);
    }
    const hits: Record<string, number> = {};
    for (const bug of this.bugs.values()) {
      if (bug.hits > 0) hits[bug.id] = bug.hits;
      bug.hits = 0;
    }
    const retired = this.retired.map(({ input }) => this.encode(input));
    const harvest = { entries, retired, lockFacts: this.lockFacts, sightings: this.sightings, hits };
    this.unharvested.clear();
    this.retired = [];
    this.lockFacts = [];
    this.sightings = [];
    return harvest;
  }

  private save(program: Program, decisions: number[]): SavedRun {
    return { program: formatProgram(program, this.syscalls), decisions };
  }

  /** One execution is one hit, however many of its findings are the same bug. */
  private repeats(findings: readonly Finding[], index: number, bug: KnownBug): boolean {
    for (let i = 0; i < index; i++) if (this.bugsByFinding.get(findings[i]) === bug) return true;
    return false;
  }

  private bugOf(finding: Finding): KnownBug | null {
    let bug = this.bugsByFinding.get(finding);
    if (bug !== undefined) return bug;
    bug = null;
    if (!this.ignores?.(finding)) {
      const id = findingId(finding);
      bug = this.bugs.get(id) ?? { id, witnessed: false, sighted: false, hits: 0 };
      this.bugs.set(id, bug);
    }
    this.bugsByFinding.set(finding, bug);
    return bug;
  }
}
