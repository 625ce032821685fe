import { existsSync } from "node:fs";
import { defineConfig } from "vitest/config";
import { LINUX_DIR } from "./scripts/test-tools.mjs";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    env: !process.env.SNARL_LINUX_DIR && existsSync(LINUX_DIR) ? { SNARL_LINUX_DIR: LINUX_DIR } : {},
    // A cold build of a target takes seconds, and far longer on a busy machine.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // Files share a process, so the C toolchain is loaded once for each.
    isolate: false,
    maxWorkers: 2,
  },
});
