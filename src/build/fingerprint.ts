// The bundler loads this file alone, to bake the hash into dist/, so it imports nothing of ours.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

declare const BUNDLED_FINGERPRINT: string | undefined;

/** A hash of the code that turns C into a module, and of the tools that it uses. */
export function builderFingerprint(packageRoot: string): string {
  if (typeof BUNDLED_FINGERPRINT === "string") return BUNDLED_FINGERPRINT;
  const read = (path: string): string => readFileSync(join(packageRoot, path), "utf8");
  const own = readdirSync(join(packageRoot, "src/build"), { recursive: true, encoding: "utf8" })
    .map((path) => `src/build/${path.replaceAll("\\", "/")}`)
    .filter((path) => path.endsWith(".ts") && !path.startsWith("src/build/project/"));
  const { dependencies } = JSON.parse(read("package.json"));
  const hash = createHash("sha256").update(`${dependencies["@yowasp/clang"]} ${dependencies.binaryen}`);
  for (const path of [...own.sort(), "src/module/abi.ts", "src/module/codec.ts"]) hash.update(read(path));
  return hash.digest("hex");
}
