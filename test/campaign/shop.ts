import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "../../src/index.js";
import { StoreReader } from "../../src/store/index.js";

export const SHOP: string = fileURLToPath(new URL("targets/shop.c", import.meta.url));
export const SLOW: string = fileURLToPath(new URL("targets/slow.c", import.meta.url));
export const SHOP_BUGS = 3;
/** Far more than it takes to find them. */
export const ENOUGH = ["--runs", "600"];

/** Builds in this process, on one load of the toolchain, what the commands then find in the cache. */
export async function warmCache(): Promise<void> {
  for (const defines of [[], ["FIXED"], ["NO_REFUND"]]) await build(SHOP, { defines });
  await build(SLOW);
}

export function write(folder: string, path: string, content: string | Uint8Array): string {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), content);
  return path;
}

export function inStore<T>(folder: string, read: (store: StoreReader) => T, db = "corpus/shop.db"): T {
  const store = StoreReader.open(join(folder, db));
  try {
    return read(store);
  } finally {
    store.close();
  }
}

export function idsOf(crashes: readonly { id: string }[]): string[] {
  return crashes.map(({ id }) => id).sort();
}
