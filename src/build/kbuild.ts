import { type FileEntry, FOLDER } from "./toolchain/wasi.js";

/** The headers that Kbuild would generate from a kernel tree, which are made here when they are asked for. */
export const KBUILD = "<kbuild>";

/** `name` is a path below KBUILD; `inTree` reads one of the tree's files. */
export function generatedHeader(name: string, inTree: (path: string) => FileEntry): FileEntry {
  if (!name.endsWith(".h")) return FOLDER;
  // An architecture with no header of its own gets the generic one.
  const generic = /^(uapi\/)?asm\//.test(name) && name.replace("asm/", "asm-generic/");
  if (generic) {
    const exists = inTree(`include/${generic}`) ?? inTree(`include/uapi/${generic}`);
    return exists && Buffer.from(`#include <${generic}>\n`);
  }
  if (!/^(generated\/uapi\/)?linux\/version\.h$|^generated\/utsrelease\.h$/.test(name)) return undefined;
  const makefile = Buffer.from(inTree("Makefile") ?? "").toString();
  const [major, minor, patch] = ["VERSION", "PATCHLEVEL", "SUBLEVEL"].map(
    (key) => new RegExp(`^${key} = (\\d+)`, "m").exec(makefile)?.[1] ?? "0",
  );
  const definitions = [
    "KERNEL_VERSION(a, b, c) (((a) << 16) + ((b) << 8) + ((c) > 255 ? 255 : (c)))",
    `LINUX_VERSION_CODE KERNEL_VERSION(${major}, ${minor}, ${patch})`,
    `LINUX_VERSION_MAJOR ${major}`,
    `LINUX_VERSION_PATCHLEVEL ${minor}`,
    `LINUX_VERSION_SUBLEVEL ${patch}`,
    `UTS_RELEASE "${major}.${minor}.${patch}"`,
  ];
  return Buffer.from(definitions.map((each) => `#define ${each}\n`).join(""));
}
