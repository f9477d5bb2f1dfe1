/**
 * The user's own tables are fixed when a pipeline is made. It stores only their fingerprints; each stage loads the
 * code.
 */
import { differencesOf, inWords } from "../analyses/own/differences.ts";
import { BicistreamError } from "../domain/errors.ts";
import type { TableFingerprint } from "../domain/settings.ts";
import type { Pipeline } from "./pipeline.ts";

/**
 * Returns the pipeline with the code of the user's own tables. A processor needs all the tables, since a table that one
 * processor did not count would lack trips for ever. A sink may lack some: it still folds their panes, but cannot write
 * their files.
 */
export function withOwnTables(
  pipeline: Pipeline,
  given: readonly TableFingerprint[],
  stage: "processor" | "sink",
): Pipeline {
  const { name, input, settings, link } = pipeline;
  const stored = settings.ownTables ?? [];
  const differences = differencesOf(stored, given);
  if (differences.some(({ kind }) => kind !== "removed" || stage === "processor")) {
    const rebuild = `"bicistream process --name NEW --input ${input.name}" and "bicistream sink --name NEW"`;
    const message = `The pipeline ${name} was made with other tables: ${inWords(differences)}. Give the --analysis that it was made with${stored.length === 0 ? ", which is none" : ""}. Or count its movements again under a new name: run ${rebuild}, both with the --analysis that you want now.`;
    throw new BicistreamError("PIPELINE_MISMATCH", message);
  }
  if (differences.length > 0) {
    link.client.log.warn(
      `The pipeline ${name} counts more than this sink writes: ${inWords(differences)}. Add its --analysis.`,
    );
  }
  const ownTables = stored.map((table) => given.find(({ name }) => name === table.name) ?? table);
  return { ...pipeline, settings: { ...settings, ownTables } };
}
