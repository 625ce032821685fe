import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { build, transform } from "esbuild";

/**
 * esbuild turns every top-level `const` and class into a `var`, which V8 must load and check at each use.
 * A capital letter or an arrow tells those from real variables. Enums refer to themselves, and stay.
 */
const keepConstants = (code) =>
  code.replace(/^var (?=[A-Z]\w* = (?!\/\* @__PURE__ \*\/ \(\()|\w+ = \(.*\) => )/gm, "const ");

/** Bundling inlines enums across files and keeps start-up to a few reads. Call from the package's root. */
export async function bundle(options) {
  // The build cache is keyed by the instrumenter's own source, which a packed release does not hold.
  const { code } = await transform(readFileSync("src/build/fingerprint.ts", "utf8"), { loader: "ts" });
  const { builderFingerprint } = await import(`data:text/javascript,${encodeURIComponent(code)}`);
  const { outputFiles } = await build({
    bundle: true,
    format: "esm",
    platform: "node",
    target: "node20",
    packages: "external",
    define: { BUNDLED_FINGERPRINT: JSON.stringify(builderFingerprint(".")) },
    logLevel: "warning",
    splitting: true,
    write: false,
    ...options,
  });
  for (const { path, text } of outputFiles) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, keepConstants(text));
  }
}
