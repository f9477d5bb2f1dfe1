import { BicistreamError } from "../../../domain/errors.ts";

export type Order = "day first" | "month first";

/** If one order is more than this many times as common as the other, the other dates count as typing errors. */
const CLEAR_MAJORITY = 10;

/** Gathers what the dates of a file say about whether 01/02/2023 is in February or January. */
export class DateOrder {
  /** True if the file has dates such as 01/02/2023, whose order can only be decided from all of its dates. */
  inQuestion = false;
  #dayFirst = 0;
  #monthFirst = 0;
  #doubt: { readonly line: number; readonly text: string } | undefined;

  /** The order that this date shows by itself, if any. */
  observe(first: number, second: number, line: number, text: string): Order | null {
    this.inQuestion = true;
    if (first > 12) this.#dayFirst++;
    else if (second > 12) this.#monthFirst++;
    else if (first !== second) {
      this.#doubt ??= { line, text };
      return null;
    }
    return first >= second ? "day first" : "month first";
  }

  /** `usual` is the order that the file's publisher is known to use. */
  verdict(file: string, usual?: Order): Order | null {
    if (this.#dayFirst > CLEAR_MAJORITY * this.#monthFirst) return "day first";
    if (this.#monthFirst > CLEAR_MAJORITY * this.#dayFirst) return "month first";
    if (usual && this.#dayFirst + this.#monthFirst === 0) return usual;
    if (!this.#doubt) return null;
    const why = this.#dayFirst > 0 ? "the file has dates of both kinds" : "no date in the file settles which";
    const what = `"${this.#doubt.text}" could have the day or the month first, and ${why}`;
    throw new BicistreamError(
      "INPUT_UNREADABLE",
      `${file}, line ${this.#doubt.line}: ${what}. Write dates as YYYY-MM-DD.`,
    );
  }
}
