/** A pipeline's own tables are fixed when it is made. It stores their fingerprints, and each stage brings their code. */
import { differencesOf, inWords } from "../analyses/own/differences.ts";
import { BicistreamError } from "../domain/errors.ts";
import type { TableFingerprint } from "../domain/settings.ts";
import type { Pipeline } from "./pipeline.ts";

/**
 * The pipeline with the code of its own tables. A processor needs all of them, since a table that one did not count
 * would lack trips for ever. A sink may do without some: it folds their panes all the same, and only cannot write them.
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
    throw new BicistreamError(
      "PIPELINE_MISMATCH",
      `The pipeline ${name} was made with other tables: ${inWords(differences)}. Give the --analysis that it was made with${stored.length === 0 ? ", which is none" : ""}. Or count its movements again under a new name: run ${rebuild}, both with the --analysis that you want now.`,
    );
  }
  if (differences.length > 0) {
    link.client.log.warn(
      `The pipeline ${name} counts more than this sink writes: ${inWords(differences)}. Add its --analysis.`,
    );
  }
  const ownTables = stored.map((table) => given.find(({ name }) => name === table.name) ?? table);
  return { ...pipeline, settings: { ...settings, ownTables } };
}
