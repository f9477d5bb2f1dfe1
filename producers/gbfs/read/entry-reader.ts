import type { z } from "zod";
import { type Rejection, rejected } from "../../../domain/row.ts";
import { fields, id } from "./values.ts";

const identified = fields({ station_id: id });

interface Entries<Entry> {
  readonly entries: Entry[];
  /** Only the faults that are new. */
  readonly rejections: Rejection[];
  /** The ids of the entries, and of the rejected stations that have one. */
  readonly listed: ReadonlySet<string>;
  /** The reason for the first fault, whether it is new or not. */
  readonly firstReason: string | null;
}

/** Reads a file's stations one by one. A fault is reported when it appears, and not again while it lasts. */
export class EntryReader<Entry> {
  #faults = new Set<string>();

  constructor(
    private readonly schema: z.ZodType<Entry>,
    private readonly idOf: (entry: Entry) => string,
  ) {}

  read(raws: readonly unknown[], file: string): Entries<Entry> {
    const entries = new Map<string, Entry>();
    const rejections: Rejection[] = [];
    const faults = new Set<string>();
    const rejectedIds: string[] = [];
    let firstReason: string | null = null;
    raws.forEach((raw, index) => {
      const parsed = this.schema.safeParse(raw);
      if (parsed.success && !entries.has(this.idOf(parsed.data))) {
        entries.set(this.idOf(parsed.data), parsed.data);
        return;
      }
      const reason = parsed.success ? "station listed twice" : reasonOf(parsed.error);
      firstReason ??= reason;
      const station = identified.safeParse(raw).data?.station_id;
      if (station !== undefined) rejectedIds.push(station);
      // Faults are compared by station id, because an entry's index and timestamp change from poll to poll.
      const fault = `${reason} ${station}`;
      faults.add(fault);
      if (this.#faults.has(fault)) return;
      rejections.push(rejected({ what: "reading", file, line: index + 1, reason }, station));
    });
    this.#faults = faults;
    return {
      entries: [...entries.values()],
      rejections,
      listed: new Set([...entries.keys(), ...rejectedIds]),
      firstReason,
    };
  }
}

function reasonOf({ issues }: z.ZodError): string {
  const field = issues[0]?.path[0];
  return field === undefined ? "station is not an object" : `${String(field)} is missing or impossible`;
}
