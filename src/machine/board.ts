import { LINE_SHIFT } from "../memory/ram.js";
import { UserError } from "../model/errors.js";
import { IMPORT_MODULE } from "../module/abi.js";
import type { TargetModule } from "../module/module.js";
import { GRANULE_SHIFT } from "./heap.js";
import type { Layout } from "./layout.js";

const HEADER_BYTES = 8;
const IMPORT_SECTION = 2;
const MEMORY_SECTION = 5;
const PAGE_BYTES = 65536;
const MAX_SPARES = 2;

const nameOf = (text: string): number[] => [text.length, ...Buffer.from(text)];
/** A memory of any size. */
const MEMORY_IMPORT = Uint8Array.of(...nameOf(IMPORT_MODULE), ...nameOf("memory"), 2, 0, 0);

const stock = new WeakMap<TargetModule, { code: WebAssembly.Module; spares: Board[] }>();

/** LEB128, padded to five bytes. */
const encode = (value: number): Uint8Array =>
  Uint8Array.from({ length: 5 }, (_, i) => ((value >>> (7 * i)) & 0x7f) | (i < 4 ? 0x80 : 0));

/** The same module, but importing the memory that it defines. */
function importingMemory(wasm: Uint8Array): Uint8Array {
  let at = HEADER_BYTES;
  const decode = (): number => (wasm[at] >= 0x80 ? (wasm[at++] & 0x7f) + 0x80 * decode() : wasm[at++]);
  const parts = [wasm.subarray(0, at)];
  let imports: Uint8Array = Buffer.concat([encode(1), MEMORY_IMPORT]);
  let importsAt = -1;
  while (at < wasm.length) {
    const start = at;
    const id = wasm[at++];
    const length = decode();
    const end = at + length;
    if (importsAt < 0 && id >= IMPORT_SECTION) importsAt = parts.length;
    if (id === IMPORT_SECTION) imports = Buffer.concat([encode(decode() + 1), wasm.subarray(at, end), MEMORY_IMPORT]);
    else if (id !== MEMORY_SECTION) parts.push(wasm.subarray(start, end));
    at = end;
  }
  parts.splice(importsAt, 0, Uint8Array.of(IMPORT_SECTION), encode(imports.length), imports);
  return Buffer.concat(parts);
}

function explained<T>(module: TargetModule, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new UserError(`the module of ${module.info.name} cannot be loaded: ${(error as Error).message}`);
  }
}

/**
 * A machine's large buffers, all zero. V8 collects its whole heap for each new set, so they are used
 * again. The memory has its full size from the start: growing it would detach a buffer, and from
 * then on V8 checks for that at every access to any typed array.
 */
export class Board {
  readonly memory: WebAssembly.Memory;
  readonly dirtyLines: Uint8Array;
  readonly heapShadow: Uint8Array;

  private constructor(
    private readonly module: TargetModule,
    private readonly layout: Layout,
  ) {
    const pages = layout.totalBytes / PAGE_BYTES;
    try {
      this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
      this.dirtyLines = new Uint8Array((layout.totalBytes >>> LINE_SHIFT) + 1);
      this.heapShadow = new Uint8Array((layout.heapEnd >> GRANULE_SHIFT) + 1);
    } catch (error) {
      const { message } = error as Error;
      throw new UserError(`cannot reserve memory for the machine (lower --max-threads or --heap): ${message}`);
    }
  }

  static take(module: TargetModule, layout: Layout): Board {
    const spare = stock.get(module)?.spares.pop();
    const fits = spare?.layout.totalBytes === layout.totalBytes && spare.layout.heapEnd === layout.heapEnd;
    return fits ? spare : new Board(module, layout);
  }

  instantiate(imports: WebAssembly.ModuleImports): WebAssembly.Exports {
    const { module, memory } = this;
    return explained(module, () => {
      const known = stock.get(module) ?? {
        code: new WebAssembly.Module(importingMemory(module.wasm) as BufferSource),
        spares: [],
      };
      stock.set(module, known);
      return new WebAssembly.Instance(known.code, { [IMPORT_MODULE]: { ...imports, memory } }).exports;
    });
  }

  /** Whoever gives it back has zeroed it. */
  giveBack(): void {
    const spares = stock.get(this.module)?.spares;
    if (spares && spares.length < MAX_SPARES) spares.push(this);
  }
}
