import { createRequire } from "node:module";
import avsc from "avsc";
import fc from "fast-check";
import kafkajs from "kafkajs";
import { expect, test } from "vitest";
import { Texts } from "../../common/text-column.ts";
import { AT, checksumOf } from "../../kafka/batch-format.ts";
import { partitionFor } from "../../kafka/outbox.ts";
import { encodeEvent, eventReader } from "../../schemas/events.ts";
import { packVarints, unpackVarints } from "../../schemas/packing.ts";
import { encodeEmission, paneReader } from "../../schemas/panes.ts";
import { Unreadable } from "../../schemas/reader.ts";
import { fingerprint, Schema } from "../../schemas/schema.ts";
import { reading, times, trip } from "../support/trips.ts";

/** From the Avro project's share/test/data/schema-tests.txt. */
test.each([
  ['"null"', 7195948357588979594n],
  ['"boolean"', -6970731678124411036n],
  ['"int"', 8247732601305521295n],
  ['"string"', -8142146995180207161n],
  ['{"name":"foo","type":"record","fields":[]}', -4824392279771201922n],
])("the fingerprint of %s is the specification's", (form, expected) => {
  expect(fingerprint(form).readBigInt64LE()).toBe(expected);
});

test("documentation, defaults and namespaces' spelling do not change a fingerprint", () => {
  const plain = { type: "record", name: "a.B", fields: [{ name: "c", type: "int" }] };
  const dressed = {
    doc: "B",
    namespace: "a",
    name: "B",
    type: "record",
    fields: [{ doc: "c", default: 1, name: "c", type: { type: "int" } }],
  };
  expect(new Schema(JSON.stringify(dressed)).header).toEqual(new Schema(JSON.stringify(plain)).header);
});

test("an array that claims a billion items is refused before anything is allocated", () => {
  const [bytes] = encodeEmission({
    partition: 0,
    offset: 0,
    panes: [{ kind: "users", day: 1, station: null, codes: Texts.of(["a"]) }],
  });
  const corrupt = Buffer.concat([bytes.subarray(0, -3), Buffer.from("80a8d6b907", "hex"), bytes.subarray(-2)]);
  expect([...paneReader().read(Buffer.from(bytes)).pane.codes]).toEqual(["a"]);
  expect(paneReader().read(corrupt)).toMatchObject({ fault: "corrupt" });
});

test("a damaged record is read as something possible or as unreadable, and never throws", () => {
  const values = eventReader();
  const samples = [{ kind: "departure", trip: trip("2020-04-22", 1, 2) }, reading("2020-04-22", "1", 3, 4)].map(
    (event) => Buffer.from(encodeEvent(event)),
  );
  const property = fc.property(
    fc.constantFrom(...samples),
    fc.nat(40),
    fc.nat(3),
    fc.uint8Array({ maxLength: 8 }),
    (sample, at, cut, noise) => {
      const event = values.read(Buffer.concat([sample.subarray(0, at), noise, sample.subarray(at + cut)]));
      expect(event instanceof Unreadable || encodeEvent(event).length > 0).toBe(true);
    },
  );
  fc.assert(property, { seed: 5, numRuns: 3000 });
});

test("the longest texts that a processor accepts still give records under a limit of 100 kB", () => {
  const text = "€".repeat(2000);
  const panes = [
    { kind: "users", day: 1, station: 1, codes: Texts.of(times(300, () => text)) },
    { kind: "stock", readings: times(300, () => reading(0, text, 1, 1)) },
    {
      kind: "stations",
      stations: times(300, () => ({ id: text, name: text, number: text, district: text, place: null, capacity: 1 })),
    },
  ];
  const records = Array.from(encodeEmission({ partition: 0, offset: 0, panes }), (bytes) => Buffer.from(bytes));
  expect(Math.max(...records.map(({ length }) => length))).toBeLessThanOrEqual(90_000);
  const reader = paneReader();
  const read = records.map((bytes) => reader.read(bytes));
  expect(read.map(({ last }) => last).indexOf(true)).toBe(read.length - 1);
  expect(read.flatMap(({ pane }) => [...(pane.codes ?? pane.readings ?? pane.stations)])).toHaveLength(900);
});

test("columns are packed as avsc writes longs, and a column of the wrong length is refused", () => {
  const long = avsc.Type.forSchema("long");
  const property = fc.property(
    fc.array(fc.oneof(fc.integer(), fc.integer({ min: -(2 ** 51), max: 2 ** 51 }))),
    (numbers) => {
      const bytes = packVarints(Float64Array.from(numbers));
      expect(bytes).toEqual(Buffer.concat(numbers.map((number) => long.toBuffer(number))));
      expect([...unpackVarints(bytes, numbers.length)]).toEqual(numbers);
      expect(() => unpackVarints(bytes, numbers.length + 1)).toThrow(RangeError);
    },
  );
  fc.assert(property, { seed: 5 });
});

test("a batch's checksum is kafkajs's", () => {
  const theirs = createRequire(import.meta.url)("kafkajs/src/protocol/recordBatch/crc32C");
  const property = fc.property(
    fc.uint8Array({ minLength: AT.attributes, maxLength: 99, size: "max" }),
    (bytes) => checksumOf(bytes) === theirs(bytes.subarray(AT.attributes)),
  );
  fc.assert(property, { seed: 5 });
});

test("keys go to the partition that kafkajs's Java-compatible partitioner picks", () => {
  const theirs = kafkajs.Partitioners.DefaultPartitioner();
  const property = fc.property(
    fc.string({ unit: "binary", minLength: 1 }),
    fc.integer({ min: 1, max: 50 }),
    (key, count) => {
      const partitionMetadata = times(count, (partitionId) => ({ partitionId, leader: 0 }));
      expect(partitionFor(Buffer.from(key), count)).toBe(theirs({ topic: "", partitionMetadata, message: { key } }));
    },
  );
  fc.assert(property, { seed: 5, numRuns: 300 });
});
