// Checks the messages of every language at build time. Otherwise a mistake would show only when a user met it.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse, TYPE } from "@formatjs/icu-messageformat-parser";
import { transformSync } from "esbuild";

/** Node.js 20 cannot import TypeScript. These files import only types, so each can be loaded alone. */
function load(path) {
  const { code } = transformSync(readFileSync(path, "utf8"), { loader: "ts", sourcefile: path });
  return import(`data:text/javascript,${encodeURIComponent(code)}`);
}

/** One sentence for each fault in the areas of this folder. English is the model for the other languages. */
export async function checkMessages(folder) {
  const { LANGUAGES } = await load("domain/language.ts");
  const faults = [];
  for (const area of readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory())) {
    let english = {};
    for (const language of LANGUAGES) {
      const path = join(folder, area.name, `${language}.ts`);
      const messages = existsSync(path) ? (await load(path))[language] : undefined;
      if (language === "en") english = messages ?? {};
      const found = messages ? faultsIn(messages, english) : [`It must exist and export "${language}".`];
      faults.push(...found.map((fault) => `${path}: ${fault}`));
    }
  }
  return faults;
}

function faultsIn(messages, english) {
  return Object.keys({ ...english, ...messages }).flatMap((key) => {
    if (!messages[key]) return [`"${key}" is missing.`];
    if (!(key in english)) return [`"${key}" is not in the English file.`];
    const [own, model] = [messages[key], english[key]].map(argumentsOf);
    if (own instanceof Error) return [`"${key}" is not a valid ICU message: ${own.message}.`];
    return own === model || model instanceof Error ? [] : [`"${key}" takes (${own}), but in English (${model}).`];
  });
}

/**
 * Lists a message's arguments, such as `count: number, name: text`. A plural counts as a number, because one language
 * may need a plural where another only writes the number.
 */
function argumentsOf(message) {
  const found = new Set();
  const visit = ({ type, value, options = {} }) => {
    if (type === TYPE.argument) found.add(`${value}: text`);
    else if (type === TYPE.select) for (const choice of Object.keys(options)) found.add(`${value}: "${choice}"`);
    else if (type !== TYPE.literal && type !== TYPE.pound) found.add(`${value}: number`);
    for (const option of Object.values(options)) option.value.forEach(visit);
  };
  try {
    parse(message, { ignoreTag: true, requiresOtherClause: true }).forEach(visit);
  } catch (error) {
    return error;
  }
  return [...found].sort().join(", ");
}
