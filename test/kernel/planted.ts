import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build, resolveProject } from "../../src/build/index.js";
import { Fuzzer, type FuzzerOptions, type Sighting } from "../../src/fuzz/index.js";
import type { Finding, FindingKind } from "../../src/model/finding.js";
import { DEFAULT_RUN_OPTIONS, type ModelName, type RunOptions } from "../../src/model/options.js";
import type { Reproducer } from "../../src/model/records.js";
import { decodeModule, encodeModule } from "../../src/module/codec.js";
import type { TargetModule } from "../../src/module/module.js";
import { confirm, minimize } from "../../src/triage/index.js";

/** An entry of `targets/kernel/bugs.json`. */
export interface PlantedBug {
  name: string;
  file: string;
  kind: FindingKind;
  /** A regular expression for its report's title. */
  title: string;
  mistake: string;
  /** The public bug that it models. */
  origin?: string;
  needs: {
    /** The strongest model that shows it. */
    model?: ModelName;
    tasks?: number;
    calls?: number;
    interrupt?: boolean;
    dma?: boolean;
    failAllocations?: boolean;
  };
}

export const KERNEL_FOLDER: string = resolveProject(["kernel"]).root;
export const PLANTED_BUGS: PlantedBug[] = JSON.parse(readFileSync(join(KERNEL_FOLDER, "bugs.json"), "utf8")).bugs;

export function buildKernel(...defines: string[]): Promise<TargetModule> {
  return build(resolveProject(["kernel"], { defines }));
}

/**
 * What `-D ONLY=<name>` builds, or with no name `-D FIXED`, made by editing the switches in the
 * module that has all bugs. That saves seconds of linking for each; a test shows that they agree.
 */
export function withOnly(allBugs: TargetModule, name?: string): TargetModule {
  const wasm = Buffer.from(allBugs.wasm);
  const switches = allBugs.info.globals.find((global) => global.name === "planted_bugs");
  if (switches?.size !== PLANTED_BUGS.length) throw new Error("planted_bugs and bugs.json disagree");
  wasm.set(
    PLANTED_BUGS.map((bug) => Number(bug.name === name)),
    offsetOfData(wasm, switches.address),
  );
  return decodeModule(encodeModule({ wasm, info: allBugs.info }));
}

/** Where in a WebAssembly file the initial value of an address lies. */
function offsetOfData(wasm: Uint8Array, address: number): number {
  const DATA_SECTION = 11;
  let at = 8;
  const number = (): number => {
    const byte = wasm[at++];
    return byte < 0x80 ? byte : (byte & 0x7f) + 0x80 * number();
  };
  while (at < wasm.length && number() !== DATA_SECTION) {
    const size = number();
    at += size;
  }
  number();
  for (let segments = number(); segments > 0; segments--) {
    const isActive = number() === 0;
    // The address is the expression `i32.const N; end`.
    const start = isActive ? [number(), number(), number()][1] : Number.NaN;
    const size = number();
    if (address >= start && address < start + size) return at + address - start;
    at += size;
  }
  throw new Error(`no data segment holds address ${address}`);
}

export function optionsFor(bug: PlantedBug): RunOptions {
  return { ...DEFAULT_RUN_OPTIONS, failAllocations: bug.needs.failAllocations ?? false };
}

export function isReportOf(bug: PlantedBug, finding: Pick<Finding, "kind" | "title">): boolean {
  return finding.kind === bug.kind && new RegExp(bug.title).test(finding.title);
}

export interface Discovery extends Sighting {
  /** Processor time since the campaign began. */
  seconds: number;
}

/** One worker's campaign from an empty corpus. */
export class Hunt {
  /** The first sighting of each entry that a campaign would list. */
  readonly entries: Discovery[] = [];
  /** The ids of the findings that no execution has witnessed yet. */
  readonly predicted = new Set<string>();
  seconds = 0;
  readonly fuzzer: Fuzzer;

  constructor(module: TargetModule, run: RunOptions, seed: number, options: Partial<FuzzerOptions> = {}) {
    this.fuzzer = new Fuzzer(module, { run, seed, strategy: "guided", ...options });
  }

  /** Runs `executions` more, or until an entry satisfies `wanted`, which it returns. */
  run(executions: number, wanted: (finding: Finding) => boolean = () => false): Discovery | undefined {
    const end = this.fuzzer.executions + executions;
    while (this.fuzzer.executions < end) {
      const before = process.cpuUsage();
      this.fuzzer.run({ executions: end - this.fuzzer.executions });
      const used = process.cpuUsage(before);
      this.seconds += (used.user + used.system) / 1e6;
      for (const sighting of this.fuzzer.harvest().sightings) this.add(sighting);
      const found = this.entries.find((entry) => wanted(entry.finding));
      if (found) return found;
    }
    return undefined;
  }

  private add(sighting: Sighting): void {
    const { causes, evidence } = sighting.finding;
    if (evidence === "predicted") this.predicted.add(sighting.id);
    else this.predicted.delete(sighting.id);
    const known = this.entries.some(
      ({ id, finding }) => id === sighting.id || finding.causes.some((cause) => causes.includes(cause)),
    );
    if (!known) this.entries.push({ ...sighting, seconds: this.seconds });
  }
}

export function minimized(module: TargetModule, options: RunOptions, sighting: Sighting): Reproducer {
  const confirmed = confirm(module, options, sighting.runs, sighting.finding);
  if (!confirmed) throw new Error(`"${sighting.finding.title}" did not reproduce`);
  const steps = minimize(module, confirmed);
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}
