import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeModule, encodeModule } from "../../src/module/codec.js";

export const PROGRAMS = join(import.meta.dirname, "programs");

/** The bugs that a program's comments list. `model` is the strongest that shows one. */
export function bugsOf(path) {
  const lines = readFileSync(path, "utf8").matchAll(/\* BUG\((\d)\) (?:(tso|weak) )?([\w-]+): (.*?)(?: \*\/)?$/gm);
  return [...lines].map(([, number, model = "sc", kind, title]) => ({ number, model, kind, title }));
}

/** See planted.h. Editing the module saves a build for each bug. */
export function withBug(module, number) {
  const wasm = Buffer.from(module.wasm);
  const at = wasm.indexOf("planted:0");
  if (at < 0) throw new Error("the program does not use planted.h");
  wasm.write(`planted:${number}`, at);
  return decodeModule(encodeModule({ wasm, info: module.info }));
}

export function isReportOf(bug, { kind, title }) {
  return kind === bug.kind && new RegExp(`^${bug.title}$`).test(title);
}
