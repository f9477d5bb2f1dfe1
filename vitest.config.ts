import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// These only end a test that hangs. They leave room for a slow machine that is busy with other work.
const limits = { testTimeout: 300_000, hookTimeout: 300_000, expect: { poll: { timeout: 120_000 } } };
// Loading the source again for each file would take a tenth of the time. So a test must undo any global change it makes.
const shared = { isolate: false, restoreMocks: true, ...limits };
const needsBroker = { ...shared, globalSetup: "test/support/broker/setup.ts" };

export default defineConfig({
  test: {
    // Much of the time is spent waiting for other processes, so even two cores have room for two files.
    maxWorkers: Math.max(2, Math.min(4, availableParallelism() - 1)),
    coverage: {
      include: [
        "{analyses,api,cli,common,control,domain,forecast,kafka,messages,monitor,pipeline,processors,producers,schemas,sinks,state,vans}/**/*.ts",
      ],
      reporter: ["text-summary", "html"],
    },
    projects: [
      {
        test: {
          ...shared,
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{kafka,faults,upgrade}/**"],
        },
      },
      { test: { name: "kafka", include: ["test/kafka/**/*.test.ts"], ...needsBroker } },
      { test: { name: "faults", include: ["test/faults/**/*.test.ts"], ...needsBroker } },
      { test: { name: "upgrade", include: ["test/upgrade/**/*.test.ts"], maxConcurrency: 3, ...needsBroker } },
    ],
  },
});
