// Bundles src/ into dist/.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { bundleOptions } from "./bundle-options.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const entries = {
  cli: "src/cli/main.ts",
  index: "src/index.ts",
  worker: "src/campaign/worker.ts",
  analysis: "src/web/analysis-worker.ts",
};

rmSync("dist", { recursive: true, force: true });
await build({
  ...(await bundleOptions()),
  entryPoints: Object.fromEntries(Object.entries(entries).filter(([, path]) => existsSync(path))),
  outdir: "dist",
  splitting: true,
});
if (existsSync("dist/cli.js")) chmodSync("dist/cli.js", 0o755);

if (process.argv.includes("--types")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const flags = ["--declaration", "--emitDeclarationOnly", "--outDir", "dist/types"];
  execFileSync(process.execPath, [tsc, ...flags], { stdio: "inherit" });
}
