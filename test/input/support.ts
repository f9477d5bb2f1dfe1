import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { ZipFile } from "yazl";
import { Calendar } from "../../domain/calendar.ts";
import { PackedTrip } from "../../domain/row.ts";
import { openInput } from "../../producers/input/input.ts";
import { layoutsWith } from "../../producers/input/layouts/list.ts";
import { recognise } from "../../producers/input/recognise.ts";
import { openSource } from "../../producers/input/source.ts";

export const calendar = new Calendar();

/** A scratch folder with these files, by relative path. */
export function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), "bicistream-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const fileWith = (content, name = "file") => join(folderWith({ [name]: content }), name);

export function zipOf(files, options = {}) {
  const zip = new ZipFile();
  for (const [name, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), name, options);
  zip.end();
  return buffer(zip.outputStream);
}

/** A trip of the fast path as a plain object, which can be compared with the plain reader's. */
export function unpacked(row) {
  if (!(row instanceof PackedTrip)) return row;
  const { codes, idRow, ...fields } = row;
  return { ...fields, id: row.id, user: row.user };
}

/** The same trips are on other lines in another format. */
const withoutLine = ({ line, ...row }) => (row.kind === "rejection" ? { ...row, line } : row);

async function rowsOf(sources) {
  const rows = [];
  const cuts = [];
  for (const source of sources) {
    for await (const batch of source.rows()) {
      rows.push(...batch.rows.map(unpacked).map(withoutLine));
      if (batch.warning) cuts.push({ code: batch.warning.code, message: batch.warning.message });
    }
  }
  const only = (kind) => rows.filter((row) => row.kind === kind);
  return {
    rows,
    cuts,
    trips: only("trip"),
    readings: only("reading"),
    stations: only("station").map(({ station }) => station),
    rejections: only("rejection"),
  };
}

export const readPaths = (...paths) => readWith({}, ...paths);

export async function readWith(options, ...paths) {
  const notes = [];
  const input = await openInput(paths, { calendar, ...options, note: (message) => notes.push(message) });
  try {
    return {
      ...(await rowsOf(input.sources)),
      notes,
      system: input.system,
      simulated: input.simulated,
      warnings: input.warnings,
      sources: input.sources,
    };
  } finally {
    await input.close();
  }
}

export const read = (content) => readPaths(fileWith(content));

/** Reads from memory, in chunks of this size. */
export async function readInChunks(content, chunkBytes = 1e6) {
  const whole = Buffer.from(content);
  async function* bytes() {
    for (let at = 0; at < whole.length; at += chunkBytes) yield whole.subarray(at, at + chunkBytes);
  }
  const held = { name: "file", named: true, weightBytes: whole.length, allowanceBytes: 0, file: null, bytes };
  return rowsOf([await openSource(held, await recognise(held, layoutsWith(), null), calendar)]);
}
