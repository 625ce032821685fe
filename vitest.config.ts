import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // A cold build of a target takes seconds, and far longer on a busy machine.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // Files share a process, so the C toolchain is loaded once for each.
    isolate: false,
    maxWorkers: 2,
  },
});
