import { describe, inject } from "vitest";

/** The broker that all test files share, so each test needs topic names of its own. Empty when there is none. */
export const brokers: string = inject("brokers") ?? "";

// setup.ts says what is skipped and why, and fails instead under CI.
export const describeWithBroker = describe.skipIf(brokers === "");

/** For tests that need `startCluster` or Java's client. Where these run, `brokers` is there too. */
export const describeWithJvm = describe.skipIf(!inject("hasJava"));
