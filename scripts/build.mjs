// Bundles src/ into dist/.
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { bundle } from "./bundle.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

rmSync("dist", { recursive: true, force: true });
await bundle({
  entryPoints: { cli: "src/cli/main.ts", index: "src/index.ts", analysis: "src/web/analysis-worker.ts" },
  outdir: "dist",
});
// Each by itself, since V8 cannot fold what one module takes from another.
await bundle({ entryPoints: ["src/campaign/worker.ts"], outdir: "dist" });
await bundle({ entryPoints: ["src/campaign/crash-worker.ts"], outdir: "dist" });
chmodSync("dist/cli.js", 0o755);

if (process.argv.includes("--types")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const flags = ["--noCheck", "--declaration", "--emitDeclarationOnly", "--outDir", "dist/types"];
  execFileSync(process.execPath, [tsc, ...flags], { stdio: "inherit" });
}
