import { expect, test } from "vitest";
import { TopicContents } from "../../sinks/topics/contents.ts";
import { seeded, times } from "../support/trips.ts";

test.each([7, Infinity])("with %s records in memory, each key has its last value, and is taken once", (most) => {
  const { below, chance, pick } = seeded(1);
  const keys = [
    ...times(200, (i) => `${i % 9}/15m/2020-04-0${i % 7}T${i}`),
    "a/Ópera/15m/2020-04-01T0",
    "trips.csv:3",
    "",
  ];
  const [contents, last] = [new TopicContents(most), new Map()];
  for (let i = 0; i < 600; i++) {
    const [key, value] = [pick(keys), chance(0.2) ? null : Buffer.from(times(below(9), () => below(256)))];
    contents.set(key, value);
    last.set(key, value);
  }
  for (const key of keys.filter(() => chance(0.5))) {
    expect([contents.take(key), contents.take(key)], key).toEqual([last.get(key), undefined]);
    last.delete(key);
  }
  expect(contents.dates.flatMap((date) => contents.keysOn(date)).sort()).toEqual([...last.keys()].sort());
  contents.close();
});
