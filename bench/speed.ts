// Executions a second through the built command: against native threads, by model, by detector and by worker.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { median, printTable, times } from "./support/table.js";

const SEEDS = [1, 2, 3];
/** Long enough that Node's warm-up, which they include, is a small part. */
const SECONDS = { program: 4, kernel: 15 };
const CLI = resolve("dist/cli.js");
const scratch = mkdtempSync(join(tmpdir(), "snarl-speed-"));
let campaigns = 0;

function fuzz(args: string[], env = process.env): { execs_per_sec: number } {
  const db = join(scratch, `${campaigns++}.db`);
  const { stdout, stderr, status } = spawnSync(process.execPath, [CLI, "fuzz", ...args, "--db", db, "--json"], {
    cwd: scratch,
    env,
    encoding: "utf8",
  });
  if (status !== 0 && status !== 77) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** The median rate of each set of flags. They take turns, so that a change in the machine's load hits all alike. */
function rates(seconds: number, ...configurations: string[][]): number[] {
  const samples = SEEDS.map((seed) =>
    configurations.map(
      (flags) => fuzz(["--workers", "1", ...flags, "--seed", String(seed), "--time", `${seconds}s`]).execs_per_sec,
    ),
  );
  return configurations.map((_, i) => median(samples.map((sample) => sample[i])));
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
    const [ours] = rates(SECONDS.program, [source]);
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
  printTable(
    ["The bundled kernel", "Executions a second", "Ratio"],
    [
      ["all bugs, all defaults", all, ""],
      ["no bugs, all defaults", weak, ""],
      ["no bugs, `--model sc`", sc, `\`weak\` costs ${times(sc / weak)}`],
      ["no bugs, `--detect none`", none, `the detectors cost ${times(none / weak)}`],
      ["no bugs, two workers", two, `${times(two / weak)} one worker`],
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
