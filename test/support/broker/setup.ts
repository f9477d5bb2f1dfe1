import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { startKafka } from "../../../api/testing/index.ts";
import { hasJava } from "../java/toolchain.ts";
import { startCluster } from "./jvm.ts";
import { testProperties } from "./properties.ts";

declare module "vitest" {
  interface ProvidedContext {
    brokers: string | null;
    hasJava: boolean;
  }
}

/** Vitest's global set-up: finds or starts the broker that a project's tests share. */
export default async function setup(project: TestProject): Promise<() => Promise<void>> {
  const java = hasJava();
  const broker = await findBroker(java);
  if (!broker) {
    skip("every test that needs Kafka", "Set KAFKA_BROKERS, start Docker, or install a JDK (17 or later) and Maven.");
  } else if (!java) {
    skip("the tests that need a cluster of their own or Java's client", "Install a JDK (17 or later) and Maven.");
  }
  if (broker) console.error(`Kafka for the ${project.name} tests: ${broker.brokers} (${broker.source})`);
  project.provide("brokers", broker?.brokers ?? null);
  project.provide("hasJava", java);
  // A watcher keeps its backlog in the user's state folder.
  const state = mkdtempSync(join(tmpdir(), "bicistream-state-"));
  process.env.XDG_STATE_HOME = state;
  return async () => {
    await broker?.stop();
    rmSync(state, { recursive: true, force: true });
  };
}

async function findBroker(java: boolean) {
  const { KAFKA_BROKERS, KAFKA_IMAGE } = process.env;
  try {
    const { brokers, stop } = await startKafka({ properties: testProperties(1) });
    return { brokers: brokers.join(), stop, source: KAFKA_BROKERS ? "KAFKA_BROKERS" : "Testcontainers" };
  } catch (error) {
    if (error.code !== "BROKER_MISSING" || KAFKA_IMAGE) throw error;
  }
  return java ? { ...(await startCluster()), source: "the local JVM" } : null;
}

function skip(what: string, remedy: string): void {
  if (process.env.CI === "true") throw new Error(`With CI=true it is a failure to skip ${what}. ${remedy}`);
  const rule = "!".repeat(100);
  // Said again at the end, where it is not scrolled away by the tests that do run.
  const warn = () => console.error(`\n${rule}\nSKIPPED: ${what}.\n${remedy}\n${rule}\n`);
  warn();
  process.once("exit", warn);
}
