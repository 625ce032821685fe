import { UserError } from "../../model/errors.js";
import { DATA_BASE, IMPORT_MODULE } from "../../module/abi.js";
import { runTool } from "../toolchain/llvm.js";
import { BUILTINS_ARCHIVE, LIBC_ARCHIVE } from "./prebuilt.js";

/** The machine's heap and stacks lie above the data, and all of it below 2 GB. */
const MAX_DATA_BYTES = 256 << 20;

const LINKER = [
  "wasm-ld",
  "--no-entry",
  "--threads=1",
  "--no-stack-first",
  `--global-base=${DATA_BASE}`,
  // The machine supplies the stacks.
  "-z",
  "stack-size=16",
  "--export-table",
  "--export=__stack_pointer",
  "--export=__data_end",
  "--export=__wasm_call_ctors",
  // Whatever can be reached has been checked, and linker sets keep more than that.
  "--unresolved-symbols=ignore-all",
  "--allow-multiple-definition",
  "--strip-all",
  "--Map=out.map",
  "-o",
  "out.wasm",
];

export interface Extent {
  address: number;
  size: number;
}

/** A linked module, and where everything went. */
export class Image {
  readonly wasm: Uint8Array;
  readonly imports: string[];
  readonly dataEnd: number;
  private readonly extents = new Map<string, Extent>();
  private readonly memory: DataView;

  constructor(objects: readonly Uint8Array[]) {
    const inputs = new Map(objects.map((object, index) => [`${index}.o`, object]));
    const args = [...LINKER, ...inputs.keys(), BUILTINS_ARCHIVE, LIBC_ARCHIVE];
    const { status, messages, outputs } = runTool(args, { read: (path) => inputs.get(path) });
    const wasm = outputs.get("out.wasm");
    if (status !== 0 || !wasm) throw new UserError(`cannot link the target:\n${messages.trimEnd()}`);
    this.wasm = wasm;
    this.readMap(Buffer.from(outputs.get("out.map") ?? []).toString());
    const module = new WebAssembly.Module(wasm as Uint8Array<ArrayBuffer>);
    const imports = WebAssembly.Module.imports(module);
    const foreign = imports.find((each) => each.module !== IMPORT_MODULE);
    if (foreign)
      throw new UserError(`the target needs ${foreign.module}.${foreign.name}, which Snarl does not provide`);
    this.imports = imports.map(({ name }) => name).sort();
    const idle = Object.fromEntries(this.imports.map((name) => [name, () => 0]));
    const { exports } = new WebAssembly.Instance(module, { [IMPORT_MODULE]: idle });
    this.memory = new DataView((exports.memory as WebAssembly.Memory).buffer);
    this.dataEnd = (exports.__data_end as WebAssembly.Global).value >>> 0;
    if (this.dataEnd - DATA_BASE > MAX_DATA_BYTES) {
      throw new UserError(
        `the target has ${this.dataEnd >>> 20} MB of global variables, and the limit is ${MAX_DATA_BYTES >> 20} MB`,
      );
    }
  }

  /** A data symbol of the `object`-th input. */
  symbol(object: number, name: string): Extent | undefined {
    return this.extents.get(`${object}.o ${name}`);
  }

  section(name: string): Extent | undefined {
    return this.extents.get(name);
  }

  wordAt(address: number): number {
    return this.memory.getUint32(address, true);
  }

  /** The map indents an output section by one space, an input section by nine and a symbol by seventeen. */
  private readMap(map: string): void {
    let object = "";
    for (const [, address, size, indent, name] of map.matchAll(/^ *([\da-f]+) +[\da-f]+ +([\da-f]+)( +)(.*)/gm)) {
      const extent = { address: Number.parseInt(address, 16), size: Number.parseInt(size, 16) };
      if (indent.length === 1) this.extents.set(name, extent);
      else if (indent.length === 9) [object] = name.split(":", 1);
      else this.extents.set(`${object} ${name}`, extent);
    }
  }
}
