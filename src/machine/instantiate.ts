import { UserError } from "../model/errors.js";
import { IMPORT_MODULE } from "../module/abi.js";
import type { TargetModule } from "../module/module.js";

const HEADER_BYTES = 8;
const MEMORY_SECTION = 5;
const PAGE_BYTES = 65536;

const compiled = new WeakMap<TargetModule, { bytes: number; code: WebAssembly.Module }>();

/**
 * Gives the module a memory of exactly this size. Growing one would detach a buffer, and from then on
 * V8 checks for that at every access to any typed array.
 */
function withMemory(wasm: Uint8Array, bytes: number): Uint8Array {
  const pages = bytes / PAGE_BYTES;
  const limit = [(pages & 0x7f) | 0x80, ((pages >> 7) & 0x7f) | 0x80, pages >> 14];
  const body = [1, 1, ...limit, ...limit];
  for (let start = HEADER_BYTES; start < wasm.length; ) {
    let at = start + 1;
    let length = 0;
    for (let scale = 1, more = true; more; scale *= 128) {
      length += (wasm[at] & 0x7f) * scale;
      more = wasm[at++] >= 0x80;
    }
    if (wasm[start] === MEMORY_SECTION) {
      const section = Uint8Array.of(MEMORY_SECTION, body.length, ...body);
      return Buffer.concat([wasm.subarray(0, start), section, wasm.subarray(at + length)]);
    }
    start = at + length;
  }
  throw new Error("it has no memory");
}

export function instantiate(
  module: TargetModule,
  bytes: number,
  imports: WebAssembly.ModuleImports,
): WebAssembly.Exports {
  try {
    let known = compiled.get(module);
    if (known?.bytes !== bytes)
      known = { bytes, code: new WebAssembly.Module(withMemory(module.wasm, bytes) as BufferSource) };
    compiled.set(module, known);
    return new WebAssembly.Instance(known.code, { [IMPORT_MODULE]: imports }).exports;
  } catch (error) {
    const { message } = error as Error;
    throw new UserError(
      error instanceof RangeError
        ? `cannot reserve memory for the machine (lower --max-threads or --heap): ${message}`
        : `the module of ${module.info.name} cannot be loaded: ${message}`,
    );
  }
}
