/** A log can lose its tail and use those offsets again, so an offset alone does not say what was read or written. */
import { BicistreamError } from "../domain/errors.ts";

/** A batch that stood in a log. While the log holds it, the log also holds all that came before. Plain data. */
export interface Mark {
  readonly offset: number;
  /** Tells it from another batch at the same offset. See `BatchReader.stamp`. */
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
