import { classPath, quickStart, run } from "../java/toolchain.ts";

/** Resolves once every partition of a replicated topic has another leader than before. */
export async function moveLeaders(brokers: string, topic: string): Promise<void> {
  await run("java", [...quickStart, "-cp", await classPath(), "MoveLeaders", brokers, topic]);
}
