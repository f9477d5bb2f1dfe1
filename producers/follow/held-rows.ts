/**
 * A row whose reading is open is *held*: it is saved with the position, and counts once the question is settled. So it
 * outlasts a kill, a truncated file and a topic's retention, and no other row waits behind it.
 *
 * An interpretation has a *scope*, which is one writer's rows: a file with the files that rotation makes of it, a pipe
 * or a topic. What one file of a scope leaves open, another may settle.
 */
import { sum } from "../../common/collections.ts";
import { counted, grouped } from "../../common/safe-text.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { isOfTrip, type Row } from "../../domain/row.ts";
import type { Trouble } from "../../domain/vitals.ts";
import { type Interpretation, noEvidence, type Question, settled } from "../input/values/interpretation.ts";
import { Interpreter } from "./interpreter.ts";
import { type Found, type HeldRow, type Position, type ReadOptions, USER_KEY } from "./step.ts";

/** The number is the version of the stored format. */
const INTERPRETATIONS = "interpretation/1/";
const PAGES = "held/1/";
/** Through Kafka, a page is one record. */
const PAGE_ROWS = 200;
const MOST_HELD_ROWS = 500_000;

type Held = Found & { readonly held: HeldRow };
interface Page {
  readonly scope: string;
  readonly rows: readonly Held[];
}

const WAITS_FOR: Record<Question, string> = {
  date_order: "a date that shows whether the day or the month comes first. --date-order dmy or mdy settles it",
  duration_unit: "a trip that shows the unit of the durations. --duration-unit s, min or ms settles it",
  decimal_mark: "a number that shows the decimal mark, or the source's 300th row",
};

export class HeldRows {
  readonly options: ReadOptions;
  /** By name, oldest first. */
  readonly #pages: Map<string, Page>;
  /** For each scope, the answers with which its rows were last tried. */
  readonly #tried = new Map<string, string>();

  constructor(
    private readonly position: Position,
    options: ReadOptions,
  ) {
    this.options = { ...options, userKey: position.get(USER_KEY) };
    this.#pages = new Map(position.startingWith<Page>(PAGES).sort(([a], [b]) => (a < b ? -1 : 1)));
    if (this.trouble) options.log.warn(this.trouble.text);
  }

  get scopes(): Set<string> {
    return new Set(Array.from(this.#pages.values(), ({ scope }) => scope));
  }

  get trouble(): Trouble | null {
    const [page] = this.#pages.values();
    if (!page?.rows[0]) return null;
    const { file, line, held } = page.rows[0];
    const text = `${file}, line ${line}: rows like this one are saved, but not counted yet. They wait for ${WAITS_FOR[held.question]}.`;
    return { kind: `${held.question}_open`, detail: `${file}:${line}`, text };
  }

  interpretationOf(scope: string): Interpretation | undefined {
    return this.position.get<Interpretation>(INTERPRETATIONS + scope);
  }

  /** Null says that the next rows of this scope are another writer's. */
  save(scope: string, interpretation: Interpretation | null): void {
    const before = this.interpretationOf(scope) ?? null;
    if (JSON.stringify(before) === JSON.stringify(interpretation)) return;
    this.position.set(INTERPRETATIONS + scope, structuredClone(interpretation));
  }

  /** Call this before the position moves past more records. */
  requireRoom(): void {
    if (sum([...this.#pages.values()], ({ rows }) => rows.length) <= MOST_HELD_ROWS) return;
    throw new BicistreamError("INPUT_LIMIT", `${this.trouble?.text} At most ${grouped(MOST_HELD_ROWS)} can wait.`);
  }

  /** Saves the interpretation, and holds the rows that it leaves open. Returns the rows that count from now on. */
  pass(scope: string, interpretation: Interpretation, found: readonly Found[]): Found[] {
    const overturned = found[0] && overturnedBy(interpretation, this.interpretationOf(scope));
    if (overturned)
      this.options.log.warn(`${found[0]?.file} ${overturned}. Its trips so far stay as they were counted.`);
    this.save(scope, interpretation);
    const released = this.release(scope);
    const wasHolding = this.#pages.size > 0;
    this.#hold(scope, found.filter(isHeld));
    if (this.trouble && !wasHolding) this.options.log.warn(this.trouble.text);
    return [...released, ...found.filter((one) => !isHeld(one))];
  }

  /** Returns the held rows that can be read by now. If the scope `hasEnded`, they are read as `run` would read them. */
  release(scope: string, hasEnded = false): Found[] {
    const earlier = this.interpretationOf(scope);
    const answers = JSON.stringify([earlier?.dateOrder, earlier?.decimalMark, earlier?.units, hasEnded]);
    if (this.#tried.get(scope) === answers) return [];
    this.#tried.set(scope, answers);
    const released: Found[] = [];
    for (const [name, page] of this.#pages) {
      if (page.scope !== scope) continue;
      const found = this.#readAgain(page, hasEnded);
      const rows = found.filter(isHeld);
      released.push(...found.filter((one) => !isHeld(one)));
      if (JSON.stringify(rows) !== JSON.stringify(page.rows)) this.#put(name, rows.length > 0 ? { scope, rows } : null);
    }
    if (released.length > 0) this.options.log.info(`Read ${counted(released.length, "row")} that had waited.`);
    return released;
  }

  #readAgain({ scope, rows }: Page, hasEnded: boolean): Found[] {
    const earlier = this.interpretationOf(scope);
    const evidence = structuredClone(earlier?.evidence) ?? noEvidence();
    // The rows are witnessed again, since a later file's evidence may not know their column. They are no more records.
    evidence.records = Math.max(0, evidence.records - rows.length);
    const interpreter = new Interpreter("", this.options, { evidence, layout: "each record", hasEnded });
    for (const { file, line, held } of rows) {
      interpreter.file = file;
      interpreter.record(new Map(Object.entries(held.cells)), line, "");
    }
    return interpreter.read(earlier).map((found, i) => {
      const { part, idDigest, held } = rows[i]!;
      const restored = (row: Row) =>
        isOfTrip(row) ? { ...row, ...(idDigest && { id: idDigest }), user: held.user } : row;
      const stillHeld = found.held && { ...held, question: found.held.question };
      return { ...found, part, idDigest, rows: found.rows.map(restored), held: stillHeld };
    });
  }

  #hold(scope: string, rows: readonly Held[]): void {
    if (rows.length === 0) return;
    let number = Number([...this.#pages.keys()].at(-1)?.slice(PAGES.length) ?? 0);
    for (let at = 0; at < rows.length; at += PAGE_ROWS) {
      this.#put(PAGES + String(++number).padStart(12, "0"), { scope, rows: rows.slice(at, at + PAGE_ROWS) });
    }
  }

  #put(name: string, page: Page | null): void {
    if (page) this.#pages.set(name, page);
    else this.#pages.delete(name);
    this.position.set(name, page);
  }
}

const isHeld = (found: Found): found is Held => found.held !== undefined;

/** Says which answer has changed, if one has. */
function overturnedBy(now: Interpretation, before: Interpretation | undefined): string | undefined {
  const answers = Object.keys(now.units).map((column) => [now.units[column], before?.units[column]]);
  const [is, was] =
    [[now.dateOrder, before?.dateOrder], ...answers].find(([is, was]) => settled(is) && settled(was) && is !== was) ??
    [];
  return is ? `was read as ${was}, and its rows have turned out to be ${is}` : undefined;
}
