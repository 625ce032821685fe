// Bundles src/ into dist/. Bundling inlines enums across files and keeps start-up to a few reads.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { build, transform } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const entries = {
  cli: "src/cli/main.ts",
  index: "src/index.ts",
  worker: "src/campaign/worker.ts",
  analysis: "src/web/analysis-worker.ts",
};

// The build cache is keyed by the instrumenter's own source, which a packed release does not hold.
const { code } = await transform(readFileSync("src/build/fingerprint.ts", "utf8"), { loader: "ts" });
const { builderFingerprint } = await import(`data:text/javascript,${encodeURIComponent(code)}`);

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: Object.fromEntries(Object.entries(entries).filter(([, path]) => existsSync(path))),
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  define: { BUNDLED_FINGERPRINT: JSON.stringify(builderFingerprint(".")) },
  logLevel: "warning",
});
if (existsSync("dist/cli.js")) chmodSync("dist/cli.js", 0o755);

if (process.argv.includes("--types")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const flags = ["--declaration", "--emitDeclarationOnly", "--outDir", "dist/types"];
  execFileSync(process.execPath, [tsc, ...flags], { stdio: "inherit" });
}
