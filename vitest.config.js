import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/system/**"],
    setupFiles: ["test/support/solid-kernels.ts"],
    testTimeout: 120_000,
    isolate: false,
    maxWorkers: 2,
  },
});
