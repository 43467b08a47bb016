import { defineConfig } from "vitest/config";

export default defineConfig({
  test: { maxWorkers: 2, testTimeout: 120_000, hookTimeout: 120_000, env: { FLATLINE_VERIFY_IR: "1" } },
});
