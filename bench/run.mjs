// Runs the benchmarks, each in a process of its own: all of them, or `NAME [ARGUMENT...]` for one.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { parse } from "node:path";
import { fileURLToPath } from "node:url";
import { bundle } from "../scripts/bundle.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** These take half an hour or so, and run only when named. */
const LONG = ["soak", "clean"];

const files = readdirSync("bench").filter((file) => /\.(ts|mjs)$/.test(file) && file !== "run.mjs");
const [name, ...args] = process.argv.slice(2);
const chosen = files.filter((file) => (name ? parse(file).name === name : !LONG.includes(parse(file).name)));
if (chosen.length === 0) {
  console.error(`no benchmark ${name}; there are: ${files.map((file) => parse(file).name).join(", ")}`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
for (const file of chosen) {
  let script = `bench/${file}`;
  if (file.endsWith(".ts")) {
    script = `dist/bench/${parse(file).name}.js`;
    await bundle({ entryPoints: [`bench/${file}`], outdir: "dist/bench" });
  }
  console.log(`\n## ${parse(file).name}\n`);
  const { status } = spawnSync(process.execPath, [...process.execArgv, script, ...args], { stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}
