import { readFileSync } from "node:fs";
import { transform } from "esbuild";

/** Bundling inlines enums across files and keeps start-up to a few reads. Call from the package's root. */
export async function bundleOptions() {
  // The build cache is keyed by the instrumenter's own source, which a packed release does not hold.
  const { code } = await transform(readFileSync("src/build/fingerprint.ts", "utf8"), { loader: "ts" });
  const { builderFingerprint } = await import(`data:text/javascript,${encodeURIComponent(code)}`);
  return {
    bundle: true,
    format: "esm",
    platform: "node",
    target: "node20",
    packages: "external",
    define: { BUNDLED_FINGERPRINT: JSON.stringify(builderFingerprint(".")) },
    logLevel: "warning",
  };
}
