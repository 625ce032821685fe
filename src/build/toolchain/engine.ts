import { setFlagsFromString } from "node:v8";

/**
 * The tools are large WebAssembly programs that run briefly, so V8 would spend longer validating and optimising them
 * than running them. These flags are global, and targets want the defaults, so they hold only while a tool works.
 */
const FOR_TOOLS = ["--wasm-lazy-validation", "--wasm-tiering-budget=300000000"];
const MAJOR = Number.parseInt(process.versions.v8, 10);
const DEFAULTS = ["--no-wasm-lazy-validation", `--wasm-tiering-budget=${MAJOR < 12 ? 1_800_000 : 13_000_000}`];

let users = 0;

/** Returns the function that undoes it. */
export function tuneEngineForTools(): () => void {
  if (users++ === 0) for (const flag of FOR_TOOLS) setFlagsFromString(flag);
  return () => {
    if (--users === 0) for (const flag of DEFAULTS) setFlagsFromString(flag);
  };
}
