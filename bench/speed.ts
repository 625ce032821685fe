// Executions a second through the built command: against native threads, by model, by detector and by worker.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { withReader } from "../src/store/index.js";
import { median, printTable, times } from "./support/table.js";

const SEEDS = [1, 2, 3];
const SECONDS = { program: 6, kernel: 30 };
const CLI = resolve("dist/cli.js");
const scratch = mkdtempSync(join(tmpdir(), "snarl-speed-"));
let campaigns = 0;

/** Executions a second. */
interface Rate {
  whole: number;
  /** In the campaign's second half, when V8 has compiled the machine. */
  warm: number;
}

function fuzz(args: string[], env = process.env): Rate {
  const db = join(scratch, `${campaigns++}.db`);
  const { stdout, stderr, status } = spawnSync(process.execPath, [CLI, "fuzz", ...args, "--db", db, "--json"], {
    cwd: scratch,
    env,
    encoding: "utf8",
  });
  if (status !== 0 && status !== 77) throw new Error(stderr);
  const series = withReader(db, (reader) => reader.series());
  const end = series[series.length - 1];
  const middle = series.find(({ runSeconds }) => runSeconds >= end.runSeconds / 2) ?? end;
  return {
    whole: JSON.parse(stdout).execs_per_sec,
    warm: (end.execs - middle.execs) / (end.runSeconds - middle.runSeconds),
  };
}

/** The median rate of each set of flags. They take turns, so that a change in the machine's load hits all alike. */
function rates(seconds: number, ...configurations: string[][]): Rate[] {
  const samples = SEEDS.map((seed) =>
    configurations.map((flags) => fuzz(["--workers", "1", ...flags, "--seed", String(seed), "--time", `${seconds}s`])),
  );
  return configurations.map((_, i) => ({
    whole: median(samples.map((sample) => sample[i].whole)),
    warm: median(samples.map((sample) => sample[i].warm)),
  }));
}

function nativeRate(source: string, ...flags: string[]): number {
  const binary = join(scratch, "native");
  const loop = resolve("bench/targets/native-loop.c");
  const compiled = spawnSync("gcc", ["-O1", "-pthread", "-Dmain=target_main", ...flags, source, loop, "-o", binary]);
  if (compiled.status !== 0) return Number.NaN;
  // ThreadSanitizer cannot run under the address randomisation of recent kernels.
  const run = (): string =>
    spawnSync(binary).stdout.toString() || spawnSync("setarch", ["-R", binary]).stdout.toString();
  return median(SEEDS.map(() => Number.parseFloat(run())));
}

function againstNative(): void {
  const rows = ["counter", "mailbox", "treiber"].map((name) => {
    const source = resolve(`bench/targets/speed/${name}.c`);
    const [{ whole: ours }] = rates(SECONDS.program, [source]);
    const [tsan, native] = [nativeRate(source, "-fsanitize=thread"), nativeRate(source)];
    return [name, ours, tsan, native, times(ours / tsan), times(ours / native)];
  });
  printTable(["Program", "Snarl", "ThreadSanitizer", "Native", "Against TSan", "Against native"], rows);
}

function onTheKernel(): void {
  const fixed = ["kernel", "-D", "FIXED"];
  const [all, weak, sc, none, two] = rates(
    SECONDS.kernel,
    ["kernel"],
    fixed,
    [...fixed, "--model", "sc"],
    [...fixed, "--detect", "none"],
    [...fixed, "--workers", "2"],
  );
  const cells = ({ whole, warm }: Rate, base?: Rate): (string | number)[] =>
    base ? [whole, times(whole / base.whole), warm, times(warm / base.warm)] : [whole, "", warm, ""];
  printTable(
    ["The bundled kernel", `Over ${SECONDS.kernel} s`, "Against no bugs", "In the second half", "Against no bugs"],
    [
      ["all bugs", ...cells(all, weak)],
      ["no bugs", ...cells(weak)],
      ["no bugs, `--model sc`", ...cells(sc, weak)],
      ["no bugs, `--detect none`", ...cells(none, weak)],
      ["no bugs, two workers", ...cells(two, weak)],
    ],
  );
}

function firstBug(): void {
  const seconds = (seed: number, cache: string): number => {
    const start = performance.now();
    fuzz(["lost-increment", "--stop-on-first", "--seed", String(seed)], {
      ...process.env,
      SNARL_CACHE_DIR: join(scratch, cache),
    });
    return (performance.now() - start) / 1000;
  };
  const cold = median(SEEDS.map((seed) => seconds(seed, `cache${seed}`)));
  const cached = median(SEEDS.map((seed) => seconds(seed, `cache${seed}`)));
  printTable(
    ["First bug in a one-file target", "Seconds, from start to exit"],
    [
      ["cold", cold.toFixed(2)],
      ["cached", cached.toFixed(2)],
    ],
  );
}

try {
  againstNative();
  onTheKernel();
  firstBug();
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
