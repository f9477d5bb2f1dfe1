/**
 * A log can lose its last records (its tail) and reuse their offsets, so an offset alone does not identify a record.
 */
import { BicistreamError } from "../domain/errors.ts";

/** Identifies a batch in a log. While the log holds that batch, it has lost nothing before it. This is plain data. */
export interface Mark {
  readonly offset: number;
  /** Distinguishes the batch from another batch at the same offset. See `BatchReader.stamp`. */
  readonly stamp: string;
}

/** The last batch that a writer has put on a partition. */
export interface Written {
  readonly topic: string;
  readonly partition: number;
  readonly mark: Mark;
}

export class LostTail extends BicistreamError {
  constructor(
    readonly topic: string,
    readonly partition: number,
    options?: ErrorOptions,
  ) {
    super(
      "PIPELINE_DAMAGED",
      `The broker has lost the last records of ${topic}, partition ${partition}; run this again.`,
      options,
    );
  }
}
