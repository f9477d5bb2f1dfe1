import { expect, test } from "vitest";
import { BatchReader } from "../../kafka/batch-reader.ts";
import { BatchWriter } from "../../kafka/batch-writer.ts";

test("a record's headers come back by name, and leave its neighbours as they are", () => {
  const long = Buffer.alloc(9000, 7);
  const writer = new BatchWriter();
  writer.add(Buffer.from("a"), Buffer.from("1"));
  writer.add(Buffer.from("b"), null, { año: Buffer.from("x"), long });
  writer.add(Buffer.from("c"), Buffer.from("3"), {});
  const [batch] = BatchReader.split(writer.seal({ transactionalId: null, producerId: "1", producerEpoch: 0 }, 0));
  const found = [...batch.records(0)].map((record) => [
    record.key,
    record.value,
    record.header("año"),
    record.header("long"),
  ]);
  expect(found).toEqual([
    ["a", Buffer.from("1"), null, null],
    ["b", null, Buffer.from("x"), long],
    ["c", Buffer.from("3"), null, null],
  ]);
});
