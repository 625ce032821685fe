import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const LINUX = process.env.SNARL_LINUX_DIR;

if (!LINUX) {
  const reason = "no Linux tree: set SNARL_LINUX_DIR, or install linux-source-6.1 and run npm test";
  if (process.env.CI) throw new Error(reason);
  console.warn(`*** SKIPPED, ${reason}`);
}

/** Makes `copy` a tree of links into the real one, but for one file, in which the first `from` becomes `to`. */
export function editedTree(copy, { file, from, to }) {
  const parts = file.split("/");
  for (const [depth, part] of parts.entries()) {
    const folder = parts.slice(0, depth).join("/");
    mkdirSync(join(copy, folder), { recursive: true });
    for (const name of readdirSync(join(LINUX, folder))) {
      if (name !== part) symlinkSync(join(LINUX, folder, name), join(copy, folder, name));
    }
  }
  const text = readFileSync(join(LINUX, file), "utf8");
  const edited = text.replace(from, to);
  if (edited === text) throw new Error(`${file} does not hold ${from}`);
  writeFileSync(join(copy, file), edited);
  return copy;
}
