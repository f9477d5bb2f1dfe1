import { printable } from "../../../common/safe-text.ts";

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
