import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { hasJava } from "../java/toolchain.ts";
import { hasDockerEngine, image, startContainer } from "./container.ts";
import { startCluster } from "./jvm.ts";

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
  const given = process.env.KAFKA_BROKERS;
  if (given) return { brokers: given, stop() {}, source: "KAFKA_BROKERS" };
  if (await hasDockerEngine()) return { ...(await startContainer()), source: `Testcontainers, ${image}` };
  if (process.env.KAFKA_IMAGE) throw new Error(`KAFKA_IMAGE names ${image}, but no Docker engine answers`);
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
