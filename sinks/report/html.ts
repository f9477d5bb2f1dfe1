import { printable } from "../../common/safe-text.ts";
import type { Language } from "../../domain/language.ts";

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

/** A whole page that is one file. `policy` is its content security policy. */
export const pageOf = (language: Language, title: string, policy: Html, style: Html, body: Html): string =>
  html`<!doctype html>
<html lang="${language}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="bicistream">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
${body}
</body>
</html>
`.markup;
