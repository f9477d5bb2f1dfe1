import type { Fields } from "../text/fields.ts";

/**
 * Each simulated record has this word in a field of EMT's that no result uses: a trip's `zip_code`, or a station's
 * `address`. So other tools read the files as they read EMT's, and the word survives any copying, splitting or joining.
 */
export const SIMULATED = "simulated";

export const saysSimulated = (fields: Fields): boolean =>
  fields.get("zipcode") === SIMULATED || fields.get("address") === SIMULATED;

/** What the good records of one file have said about being simulated. */
export class Label {
  /** Whether the latest record is simulated. */
  simulated = false;
  /** True once the file has had both simulated and real records. */
  isMixed = false;
  #isSet = false;

  see(simulated: boolean): void {
    if (simulated !== this.simulated) {
      this.isMixed = this.#isSet;
      this.simulated = simulated;
    }
    this.#isSet = true;
  }
}
