import { printable } from "../../../common/safe-text.ts";
import type { Warning } from "../../../domain/warning.ts";
import { type Why, warning, whyText } from "../../../messages/warnings/index.ts";
import { cutOff } from "../text/records.ts";
import { type Content, CutOff, type Damaged } from "./content.ts";

/** The globs of `--skip`. A glob matches a path when it matches the name's last parts: `*.rar`, `2021/june.csv`. */
export class Globs {
  readonly #globs: readonly { readonly text: string; readonly matches: (name: string) => boolean }[];
  readonly #used = new Set<string>();

  static async of(texts: readonly string[]): Promise<Globs> {
    return new Globs(texts, texts.length > 0 ? (await import("picomatch")).default : null);
  }

  private constructor(texts: readonly string[], compile: typeof import("picomatch") | null) {
    this.#globs = texts.map((text) => {
      const glob = text.normalize().replace(/^\.\/|\/+$/g, "");
      const test = glob && compile?.(glob, { dot: true, nonegate: true });
      // A name copied from a warning must match itself, even with brackets in it.
      return { text, matches: (name) => name === glob || (test ? test(name) : false) };
    });
  }

  match(name: string): boolean {
    if (this.#globs.length === 0) return false;
    const parts = name.normalize().split(process.platform === "win32" ? /[/\\]/ : "/");
    const endings = parts.map((_, first) => parts.slice(first).join("/"));
    const matching = this.#globs.filter(({ matches }) => endings.some(matches));
    for (const { text } of matching) this.#used.add(text);
    return matching.length > 0;
  }

  get unused(): string[] {
    return this.#globs.filter(({ text }) => !this.#used.has(text)).map(({ text }) => printable(text));
  }
}

const DOCUMENT = /^(?:readme|l[eé]ame|l[eé]eme|licen[cs]e|licencia|notice|changelog)\b|^\.|^_(?:started|committed)_/i;
const NEVER_DATA =
  /\.(?:md|rst|pdf|docx?|odt|pptx?|odp|html?|png|jpe?g|gif|svg|webp|ipynb|py|r|rmd|sh|js|sql|ya?ml|toml|md5|sha\d*)$/i;

/** Reports the files that are not read. */
export class Skips {
  /** A `SKIPPED_FILE` for each file that may hold data, and an `INCOMPLETE` for each that is known to be a loss. */
  readonly warnings: Warning[] = [];
  /** How often `--skip` has matched. */
  leftOut = 0;
  #lastLeftOut = "";

  constructor(
    private readonly globs: Globs | null,
    private readonly note: (message: string) => void,
  ) {}

  /** Whether `--skip` leaves out this file, folder or archive member. */
  leavesOut(name: string): boolean {
    if (!this.globs?.match(name)) return false;
    this.leftOut++;
    // A folder inside a zip is asked about once for each of its members.
    if (name !== this.#lastLeftOut) this.harmless(name, "matches --skip");
    this.#lastLeftOut = name;
    return true;
  }

  /**
   * Reports a file in which no data was found. Its name only chooses between a note and a warning. The content has been
   * examined before this, so a misleading name never loses a row.
   */
  notData(name: string, why: Why): void {
    if (isCompanion(name, why)) this.harmless(name, whyText(why));
    else this.warnings.push(warning("SKIPPED_FILE.why", { file: name, ...why }));
  }

  /** Like `notData`, for a file whose content shows that data is lost with it. */
  unreadData(name: string, why: Why): void {
    this.notData(name, why);
    if (!isCompanion(name, why)) this.warnings.push(warning("INCOMPLETE.unread", { file: name, ...why }));
  }

  /** Reports an archive or a Parquet file. One that the user named is an error, unless it is merely cut off. */
  readonly damaged = ({ name, named }: Content, error: Damaged): void => {
    if (error instanceof CutOff) this.warnings.push(cutOff(name));
    else if (named) throw error;
    else this.unreadData(name, { reason: "other", detail: error.why });
  };

  /** `why` is worded to follow the file's name. */
  harmless(name: string, why: string): void {
    this.note(`Skipped ${name}, which ${why}.`);
  }
}

function isCompanion(name: string, { reason }: Why): boolean {
  const last = name.split(/[/\\]/).at(-1) ?? name;
  // Spark writes a `part-` file for each partition, even for a partition with no rows.
  return DOCUMENT.test(last) || NEVER_DATA.test(last) || (last.startsWith("part-") && reason === "empty");
}
