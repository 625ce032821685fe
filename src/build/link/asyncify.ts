import { IMPORT_MODULE, NON_SUSPENDING_IMPORTS } from "../../module/abi.js";
import { tuneEngineForTools } from "../toolchain/engine.js";

const BEFORE = ["remove-unused-module-elements", "memory-packing", "precompute-propagate", "optimize-instructions"];
/** Asyncify leaves flat code with a local for every value. */
const AFTER = [
  "remove-unused-names",
  "remove-unused-brs",
  "simplify-locals",
  "vacuum",
  "merge-blocks",
  "optimize-instructions",
  "reorder-locals",
  "remove-unused-module-elements",
];

const UNUSED_EXPORTS = [
  "__stack_pointer",
  "__data_end",
  "asyncify_start_rewind",
  "asyncify_stop_unwind",
  "asyncify_get_state",
];

/** Makes a linked module's threads suspendable, and adds the exports through which the machine switches them. */
export async function asyncify(
  wasm: Uint8Array,
  imports: readonly string[],
  hasConstructors: boolean,
): Promise<Uint8Array> {
  const restore = tuneEngineForTools();
  try {
    const { default: binaryen } = await import("binaryen");
    const { Features, i32, none } = binaryen;
    const module = binaryen.readBinary(wasm);
    module.setFeatures(
      Features.MutableGlobals |
        Features.SignExt |
        Features.NontrappingFPToInt |
        Features.BulkMemory |
        Features.BulkMemoryOpt,
    );
    const suspending = imports.filter((name) => !NON_SUSPENDING_IMPORTS.includes(name));
    binaryen.setPassArgument(
      "asyncify-imports",
      ["none", ...suspending].map((name) => `${IMPORT_MODULE}.${name}`).join(),
    );
    binaryen.setOptimizeLevel(2);
    binaryen.setShrinkLevel(0);
    binaryen.setLowMemoryUnused(false);
    if (!hasConstructors) module.removeExport("__wasm_call_ctors");
    module.runPasses([...BEFORE, "asyncify"]);

    const exported = (name: string): string => binaryen.getExportInfo(module.getExport(name)).value;
    const stackPointer = exported("__stack_pointer");
    const argument = (index: number): number => module.local.get(index, i32);
    const enter = module.block(null, [
      module.global.set(stackPointer, argument(0)),
      module.if(argument(1), module.call(exported("asyncify_start_rewind"), [argument(1)], none)),
    ]);
    // Stopping an unwind and stopping a rewind are the same code.
    const stop = module.call(exported("asyncify_stop_unwind"), [], none);
    const leave = module.block(null, [stop, module.global.get(stackPointer, i32)], i32);
    module.addFunction("snarl_enter", binaryen.createType([i32, i32]), none, [], enter);
    module.addFunction("snarl_leave", none, i32, [], leave);
    for (const name of ["snarl_enter", "snarl_leave"]) module.addFunctionExport(name, name);
    for (const name of UNUSED_EXPORTS) module.removeExport(name);

    module.runPasses(AFTER);
    const binary = module.emitBinary();
    module.dispose();
    return binary;
  } finally {
    restore();
  }
}
