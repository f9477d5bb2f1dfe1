import { afterEach, expect, onTestFinished, test } from "vitest";
import { BEGINNING, toCheckpoint, toCommitted } from "../../control/standing.ts";
import { checkOverrides, movementsTopic, resultTopics } from "../../control/topics.ts";
import { HOUR_MS } from "../../domain/calendar.ts";
import { tickAt } from "../../domain/event.ts";
import { Facts } from "../../domain/facts.ts";
import { BICIMAD } from "../../domain/system.ts";
import { Backlog } from "../../producers/kafka/backlog.ts";
import { controlReader, encodeControl } from "../../schemas/control.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { times } from "../support/trips.ts";

afterEach(cleanUp);

const FEED = { ...BICIMAD, id: "feed" };
const station = { id: "a", name: "A", number: null, place: null, district: null, capacity: null };
const FACTS = [
  { kind: "station", station },
  { kind: "station", station, timeMs: 1714543200000 },
  { kind: "reading", station: "a", timeMs: 1714543200000, bikes: 3, freeDocks: 9, closed: false },
];

function joined(system = FEED, path = scratchFolder(), stored = new Map()) {
  const backlog = new Backlog(path);
  backlog.join({ input: "input", system, position: stored, offsets: [0] });
  const position = backlog.resume();
  const append = () => backlog.append({ facts: Facts.of(FACTS), tick: tickAt(backlog.head.count) }, position);
  return { backlog, position, append, path };
}

const oldestOf = (backlog) => backlog.head.milestones[0].batch;

test("a batch is kept for a day after it was read back, and at most an hour longer", () => {
  const { backlog, append } = joined();
  onTestFinished(() => backlog.close());
  const beganMs = Date.now();
  for (let batch = 1; batch <= 120; batch++) {
    append();
    backlog.reach({ batch, numbers: [batch], offsets: [0], atMs: beganMs + (batch * HOUR_MS) / 4 });
    expect(batch - oldestOf(backlog)).toBeGreaterThanOrEqual(Math.min(batch, 97));
    expect(batch - oldestOf(backlog)).toBeLessThanOrEqual(101);
  }
  const { facts, tick } = backlog.read(oldestOf(backlog));
  expect([[...facts], tick]).toEqual([FACTS, tickAt(oldestOf(backlog))]);
  expect(() => backlog.read(oldestOf(backlog) - 1)).toThrow();
});

test("a batch goes sooner if the later ones hold 5 million facts, but never before it was read back", () => {
  const { backlog, append } = joined();
  onTestFinished(() => backlog.close());
  for (let batch = 0; batch < 20; batch++) append();
  for (let batch = 1; batch <= 10; batch++)
    backlog.reach({ batch, numbers: [batch * 1_000_000], offsets: [0], atMs: Date.now() });
  expect([oldestOf(backlog), backlog.unsent]).toEqual([4, 10]);
});

test.each([
  ["a feed keeps its unsent polls", FEED, 2],
  ["trips are read again", BICIMAD, 0],
])("after another watcher has published, its position counts in a new stream, and %s", (_, system, unsent) => {
  const first = joined(system);
  first.position.set("line", 10);
  first.position.addId("unsent");
  first.append();
  first.append();
  const { stream } = first.backlog.head;
  const own = new Map([["backlog", first.backlog.position.get("backlog")]]);
  first.backlog.close();

  const same = joined(system, first.path, own);
  expect([same.backlog.head.stream, same.backlog.unsent, same.position.get("line")]).toEqual([stream, 2, 10]);
  same.backlog.close();

  const others = new Map(Object.entries({ backlog: '{"run":"other","count":1}', line: "5" }));
  const { backlog, position } = joined(system, first.path, others);
  onTestFinished(() => backlog.close());
  expect(backlog.head.stream).not.toBe(stream);
  expect([backlog.unsent, position.get("line"), position.hasId("unsent")]).toEqual([unsent, 5, false]);
});

test("a checkpoint fits an offset's metadata after any number of backlogs", async () => {
  const records = [];
  const control = { declare: async (record) => void records.push(record), declared: async () => records };
  const partOf = (i, reach) => ({
    stream: `live-${i}`,
    ranges: [[0, reach, 1, 2]],
    digest: i,
    reach,
    reachMs: 2,
    total: null,
  });
  for (const reach of [1, 2]) {
    const parts = [...times(300, (i) => partOf(i, 9)), partOf(300, reach)];
    const checkpoint = { ...BEGINNING, panes: { ...BEGINNING.panes, coverage: { proven: [], parts } } };
    const committed = await toCommitted(0, checkpoint, control);
    expect(committed.metadata.length).toBeLessThan(4096);
    expect(await toCheckpoint(committed, control)).toEqual(checkpoint);
  }
  expect(records).toHaveLength(1);
  expect(controlReader().read(Buffer.from(encodeControl(records[0])))).toEqual(records[0]);
});

test("the movements may expire after 14 days, but no sooner, and the panes never", () => {
  const check = (topic, days) => () => checkOverrides([topic], { "retention.ms": String(days * 24 * HOUR_MS) });
  expect(check(movementsTopic("name"), 14)).not.toThrow();
  expect(check(movementsTopic("name"), 13)).toThrow(/lets its records expire/);
  expect(check(resultTopics("name", 1).panes, 400)).toThrow(/lets its records expire/);
});
