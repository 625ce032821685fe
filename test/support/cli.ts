import { type ChildProcess, spawn } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";
import type { FuzzResult } from "../../src/index.js";
import { PACKAGE_ROOT } from "../../src/util/paths.js";

export const CLI: string = join(PACKAGE_ROOT, "dist", "cli.js");

export interface CliOptions {
  cwd: string;
  env?: NodeJS.ProcessEnv;
}

export interface CliResult {
  /** Null if a signal ended it. */
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface RunningCli {
  process: ChildProcess;
  /** All that it has printed so far, on either stream. */
  output(): string;
  done: Promise<CliResult>;
}

export function makeFolder(): string {
  return realpathSync(mkdtempSync(join(tmpdir(), "snarl-test-")));
}

/** A folder that is removed when the running test ends. */
export function testFolder(): string {
  const folder = makeFolder();
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

function launch(args: readonly string[], { cwd, env }: CliOptions): RunningCli {
  const plain = { ...process.env, FORCE_COLOR: undefined, NO_COLOR: undefined, ...env };
  const child = spawn(process.execPath, [CLI, ...args], { cwd, env: plain, stdio: ["ignore", "pipe", "pipe"] });
  const printed = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text: string) => {
      printed[stream] += text;
    });
  }
  const done = new Promise<CliResult>((resolve) => child.on("close", (code) => resolve({ code, ...printed })));
  return { process: child, output: () => printed.stdout + printed.stderr, done };
}

/** Runs the built command to its end. */
export function snarl(args: readonly string[], options: CliOptions): Promise<CliResult> {
  return launch(args, options).done;
}

/** Starts the built command, and kills it if it outlives the running test. */
export function startSnarl(args: readonly string[], options: CliOptions): RunningCli {
  const running = launch(args, options);
  onTestFinished(async () => {
    running.process.kill("SIGKILL");
    await running.done;
  });
  return running;
}

/** Runs a command with `--json` and parses what it prints. */
export async function snarlJson<T>(args: readonly string[], options: CliOptions): Promise<CliResult & { json: T }> {
  const result = await snarl([...args, "--json"], options);
  if (result.stdout === "") throw new Error(`snarl ${args.join(" ")} exited with ${result.code}:\n${result.stderr}`);
  return { ...result, json: JSON.parse(result.stdout) };
}

/** `snarl fuzz --json`, by default with one worker and seed 1. */
export function snarlFuzz(args: readonly string[], options: CliOptions): Promise<CliResult & { json: FuzzResult }> {
  return snarlJson(["fuzz", "--workers", "1", "--seed", "1", ...args], options);
}

/** Polls until `check` gives something. The deadline is for a broken product, not for a slow machine. */
export async function eventually<T>(what: string, check: () => T | Promise<T>): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + 120_000; Date.now() < deadline; await sleep(50)) {
    const value = await check();
    if (value) return value;
  }
  throw new Error(`never happened: ${what}`);
}
