// The real programs that tests run against. They are installed only where that needs no asking.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const LINUX_ARCHIVE = "/usr/src/linux-source-6.1.tar.xz";
const LINUX_FOLDERS = ["include", "lib", "kernel", "fs/eventfd.c", "mm", "Makefile", "tools/memory-model"];

/** Where the tests find Debian's kernel source unless SNARL_LINUX_DIR names another tree. */
export const LINUX_DIR = fileURLToPath(new URL("../node_modules/.cache/snarl/linux-source-6.1", import.meta.url));

const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"];
const isOnPath = (name) => folders.some((folder) => existsSync(join(folder, name)));
const run = (command, ...args) =>
  spawnSync(command, args, { stdio: ["ignore", 2, 2], env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } })
    .status === 0;

const IS_PRESENT = {
  chromium: () => process.env.SNARL_CHROMIUM || ["chromium", "chromium-browser", "google-chrome"].some(isOnPath),
  "nats-server": () => isOnPath("nats-server"),
  "linux-source-6.1": () => process.env.SNARL_LINUX_DIR || existsSync(LINUX_DIR) || existsSync(LINUX_ARCHIVE),
};
const missing = () => Object.keys(IS_PRESENT).filter((name) => !IS_PRESENT[name]());

function unpackLinux() {
  if (process.env.SNARL_LINUX_DIR || existsSync(LINUX_DIR) || !existsSync(LINUX_ARCHIVE)) return;
  console.error("Unpacking part of Linux 6.1 for the tests.");
  const partial = join(dirname(LINUX_DIR), "partial");
  rmSync(partial, { recursive: true, force: true });
  mkdirSync(partial, { recursive: true });
  const members = LINUX_FOLDERS.map((folder) => `linux-source-6.1/${folder}`);
  if (run("tar", "-xf", LINUX_ARCHIVE, "-C", partial, "--strip-components=1", ...members))
    renameSync(partial, LINUX_DIR);
}

export function installTestTools() {
  if (missing().length > 0 && process.getuid?.() === 0 && isOnPath("apt-get") && run("apt-get", "update", "-qq")) {
    // One at a time, since a distribution may lack one of them.
    for (const name of missing()) run("apt-get", "install", "-y", "-qq", "--no-install-recommends", name);
  }
  unpackLinux();
  if (missing().length === 0) return;
  console.error(`\n*** Some tests will be SKIPPED. To run them: sudo apt-get install ${missing().join(" ")}\n`);
  if (process.env.CI) process.exit(1);
}
