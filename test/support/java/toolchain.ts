import { execFile, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const here = fileURLToPath(new URL(".", import.meta.url));
const pom = join(here, "pom.xml");
const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "bicistream");

export const quiet = "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn";

/** For JVMs that live for seconds beside others: no optimising compiler or check of classes, and few collections. */
export const quickStart = [
  "-XX:TieredStopAtLevel=1",
  "-XX:+UnlockDiagnosticVMOptions",
  "-XX:-BytecodeVerificationRemote",
  "-XX:+UseSerialGC",
  "-Xmn160m",
  "-XX:MetaspaceSize=128m",
  "-XX:-UsePerfData",
  quiet,
];

/** Whether Kafka can run here: it needs a JDK of 17 or later, and Maven unless the jars are already fetched. */
export function hasJava(): boolean {
  const version = /javac (\d+)/.exec(spawnSync("javac", ["-version"], { encoding: "utf8" }).stdout ?? "");
  return Number(version?.[1]) >= 17 && (existsSync(entry("jars", [pom])) || spawnSync("mvn", ["-v"]).status === 0);
}

/**
 * The folder of the jars that pom.xml lists.
 * @public `.ci/lib.sh` calls it, which knip cannot see.
 */
export function jars(): Promise<string> {
  return once(entry("jars", [pom]), (folder) =>
    run("mvn", ["-B", "-q", "-f", pom, "dependency:copy-dependencies", `-DoutputDirectory=${folder}`]),
  );
}

/** A class path of those jars and the compiled Java files of a folder. */
export async function classPath(sourceFolder = here): Promise<string> {
  const libraries = join(await jars(), "*");
  const sources = readdirSync(sourceFolder)
    .filter((name) => name.endsWith(".java"))
    .map((name) => join(sourceFolder, name));
  const classes = await once(entry("classes", [pom, ...sources]), (folder) =>
    run("javac", ["-proc:none", "-cp", libraries, "-d", folder, ...sources]),
  );
  return classes + delimiter + libraries;
}

export async function run(command: string, args: string[]): Promise<void> {
  await promisify(execFile)(command, args).catch((cause) => {
    // Maven reports on standard output, which Node.js leaves out of the message.
    throw new Error(`${cause.message}\n${cause.stdout ?? ""}`, { cause });
  });
}

function entry(kind: string, inputs: string[]): string {
  const hash = createHash("sha256");
  for (const input of inputs) hash.update(readFileSync(input));
  return join(cache, `${kind}-${hash.digest("hex").slice(0, 12)}`);
}

/** Fills a temporary folder and renames it, so that parallel test workers never see it half filled. */
async function once(folder: string, fill: (draft: string) => Promise<void>): Promise<string> {
  if (existsSync(folder)) return folder;
  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(`${folder}-draft-`);
  try {
    await fill(draft);
    renameSync(draft, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}
