import type { AlertLevels } from "./alert.ts";
import type { Catalogue } from "./station.ts";

/**
 * What the user may choose anew at any time, because no count depends on it. The choices belong to a pipeline, or to a
 * watcher's store, and not to the command that was given them.
 */
export interface Choices {
  readonly levels: AlertLevels;
  readonly catalogue: Catalogue;
}
