import { printable } from "../../common/safe-text.ts";

/** Markup that we wrote. The `html` template treats any plain string as text, and escapes it. */
export interface Html {
  readonly markup: string;
}

type HtmlPart = Html | string | false | readonly HtmlPart[];

function markupOf(part: HtmlPart): string {
  if (part === false) return "";
  if (typeof part === "string") return printable(part).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return "markup" in part ? part.markup : part.map(markupOf).join("");
}

export const html = (pieces: TemplateStringsArray, ...parts: HtmlPart[]): Html => ({
  markup: pieces.reduce((markup, piece, at) => markup + markupOf(parts[at - 1]!) + piece),
});

/** JSON that cannot end the script element that holds it. */
export const inertJson = (value: unknown): Html => ({ markup: JSON.stringify(value).replaceAll("<", "\\u003c") });
