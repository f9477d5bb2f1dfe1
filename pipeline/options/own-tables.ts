/** Loads the user's own tables, from the files of `--analysis` or from the API's `analysis` option. */
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { compile, type OwnTable } from "../../analyses/own/compile.ts";
import type { TableDefinition } from "../../analyses/own/types.ts";
import * as vocabulary from "../../analyses/own/vocabulary.ts";
import { printable } from "../../common/safe-text.ts";
import { BicistreamError, codeOf, messageOf } from "../../domain/errors.ts";

export type Vocabulary = typeof vocabulary;

type Tables = TableDefinition | readonly TableDefinition[];

/** The default export of an analysis file. */
export type Analysis = (vocabulary: Vocabulary) => Tables | Promise<Tables>;

/** The path of an analysis file, its function, or a table. */
export type AnalysisSource = string | Analysis | TableDefinition;

export interface AnalysisOptions {
  readonly analysis?: readonly AnalysisSource[] | undefined;
}

const failure = (message: string, cause?: unknown) => new BicistreamError("ANALYSIS", printable(message), { cause });

export async function loadOwnTables({ analysis = [] }: AnalysisOptions): Promise<OwnTable[]> {
  const tables: OwnTable[] = [];
  for (const source of new Set(analysis.map((one) => (typeof one === "string" ? resolve(one) : one))))
    tables.push(...(typeof source === "string" ? await tablesInFile(source) : compiled(await definedBy(source))));
  return sorted(tables);
}

/** For a caller that cannot wait. */
export function ownTablesIn(analysis: readonly AnalysisSource[]): OwnTable[] {
  const defined = [...new Set(analysis)].map(definedBy);
  if (defined.some((tables) => typeof tables === "string" || tables instanceof Promise))
    throw failure(
      "The driver reads no file, and waits for nothing. Import the analysis, and give its tables or its function.",
    );
  return sorted(defined.flatMap(compiled));
}

/** Sorts the tables by name, so that the order of the options changes no result. */
function sorted(tables: readonly OwnTable[]): OwnTable[] {
  // Names are compared in lower case, because `Rides.csv` and `rides.csv` are one file on some file systems.
  const names = tables.map(({ name }) => name.toLowerCase());
  const repeated = tables.find((_, i) => names.indexOf(names[i]!) < i);
  if (repeated) throw failure(`Two tables are named ${repeated.name}. Give each a name of its own.`);
  return tables.toSorted((a, b) => (a.name < b.name ? -1 : 1));
}

const definedBy = (source: unknown): unknown => (typeof source === "function" ? source(vocabulary) : source);

function compiled(defined: unknown): OwnTable[] {
  const tables = [defined].flat();
  if (tables.length === 0 || tables[0] === undefined) {
    throw failure("There is no table. The default export must be a function that returns a table, or a list of them.");
  }
  return tables.map(compile);
}

async function tablesInFile(path: string): Promise<OwnTable[]> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw failure(`There is no analysis file ${path}.`);
  const url = pathToFileURL(path).href;
  try {
    const { default: exported } = await import(url);
    // TypeScript compiled to CommonJS wraps its default export once more.
    return compiled(await definedBy(exported?.default ?? exported));
  } catch (error) {
    const stack = error instanceof Error ? (error.stack ?? "") : "";
    const line = /^:(\d+)/.exec(stack.split(url)[1] ?? stack.split(path)[1] ?? "")?.[0] ?? "";
    throw failure(`${path}${line}: ${messageOf(error).replace(/\.?$/, ".")}${adviceOn(error)}`, error);
  }
}

function adviceOn(error: unknown): string {
  if (codeOf(error) === "ERR_UNKNOWN_FILE_EXTENSION")
    return " This Node.js loads only JavaScript, so compile it first.";
  if (!(error instanceof SyntaxError)) return "";
  return /'export'|import statement/.test(error.message)
    ? " End the file's name with .mjs."
    : ' "node --check" shows the place.';
}
