// What `npm start`, `npm test` and `npm run bench` need on a fresh clone. Uses nothing but Node itself.
import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { installTestTools } from "./test-tools.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function run(command) {
  const { status } = spawnSync(command, { stdio: ["ignore", 2, 2], shell: true });
  if (status !== 0) process.exit(status ?? 1);
}

const installed = "node_modules/.package-lock.json";
if (existsSync(installed) && statSync(installed).mtimeMs >= statSync("package-lock.json").mtimeMs) {
  run("node scripts/build.mjs");
} else {
  console.error("Installing dependencies. SQLite takes a few minutes to compile where it has no prebuilt binary.");
  // The `prepare` script builds.
  run("npm ci --include=dev --no-audit --no-fund");
}
if (process.argv.includes("--test-tools")) installTestTools();
