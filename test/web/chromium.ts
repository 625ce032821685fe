import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found =
    process.env.SNARL_CHROMIUM || NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (found) return found;
  const advice = "Chromium is missing. Install it with `sudo apt-get install chromium`, or set SNARL_CHROMIUM.";
  if (process.env.CI === "true") throw new Error(advice);
  process.stderr.write(`\nSKIPPING THE DASHBOARD'S BROWSER TESTS: ${advice}\n\n`);
  return undefined;
}

export const CHROMIUM: string | undefined = findChromium();

export function launchChromium(): Promise<Browser> {
  return chromium.launch({ executablePath: CHROMIUM, args: QUIET });
}
