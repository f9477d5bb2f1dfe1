import { defineConfig } from "vitest/config";

const needsBroker = { globalSetup: "test/support/broker/setup.ts", testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{kafka,faults}/**"],
          testTimeout: 60_000,
          hookTimeout: 60_000,
        },
      },
      { test: { name: "kafka", include: ["test/kafka/**/*.test.ts"], ...needsBroker } },
      { test: { name: "faults", include: ["test/faults/**/*.test.ts"], ...needsBroker } },
    ],
  },
});
