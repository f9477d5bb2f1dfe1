/** What a reader of `NAME.windows` can rely on, whenever the totals change and whatever happens to the sink. */
import { expect, onTestFinished, test } from "vitest";
import { partitionFor } from "../../kafka/outbox.ts";
import { Processor } from "../../processors/processor.ts";
import { codecs } from "../../schemas/codecs.ts";
import { ownOutlets } from "../../sinks/topics/outlets.ts";
import { TopicSink } from "../../sinks/topics/topic-sink.ts";
import { calendar, factsOf, newTotals, settingsWith, tick, unpack } from "../support/core.ts";
import { Disk } from "../support/stores.ts";
import { HOUR, seeded, times, trip } from "../support/trips.ts";

const FROM = Date.parse("2020-04-22T12:00Z");
const settings = { ...settingsWith(), windows: ["60m-30m"] };
const [, outlet] = ownOutlets({ name: "test", windows: { name: "windows", partitions: 2 } });
const CRASH = new Error("The sink is killed");

/** Three days, in steps of two hours. Some steps have only their tick. */
function stepsOf({ below }) {
  const processor = new Processor(settings, calendar);
  const trips = [];
  const steps = times(36, (i) => {
    const some = times(below(4), () => trip(FROM + 2 * HOUR * i + below(7200) * 1000, 1 + below(4), null));
    trips.push(...some);
    return factsOf([...some, tick(FROM + 2 * HOUR * (i + 1))]).flatMap((event) => processor.handle(event) ?? []);
  });
  return { trips, steps };
}

/** Each watermark has the true departures of every window before it, for the stations of its partition. */
function expectWhole(log, partition: number, trips) {
  const rows = new Map();
  const own = trips.filter(({ origin }) => partitionFor(Buffer.from(`${origin}`), 2) === partition);
  for (const { key, value } of log) {
    if (key !== "watermark") {
      if (value) rows.set(key, codecs.windows.decode(value));
      else rows.delete(key);
      continue;
    }
    const { stream_ms } = codecs.windows.decode(value);
    const found = [...rows.values()]
      .filter(({ end_ms }) => end_ms <= stream_ms)
      .flatMap(({ station, end_ms, departures }) => times(departures, () => `${station} ${end_ms}`));
    const wanted = own.flatMap(({ origin, startMs }) =>
      [HOUR / 2, HOUR]
        .map((ms) => startMs - (startMs % (HOUR / 2)) + ms)
        .flatMap((endMs) => (endMs <= stream_ms ? `${origin} ${endMs}` : [])),
    );
    expect(found.sort()).toEqual(wanted.sort());
  }
}

test.each(times(8, (seed) => seed))(
  "a watermark follows its rows, through changes, kills and lost tails (%i)",
  async (seed) => {
    const random = seeded(seed);
    const { trips, steps } = stepsOf(random);
    const disk = new Disk();
    onTestFinished(() => disk.remove());
    const logs = [[], []];
    let [totals, next] = [null, 0];
    const foldUpTo = (end: number) => {
      next = Math.min(end, steps.length);
      for (const [offset, panes] of steps.slice(0, next).entries()) totals.fold({ partition: 0, offset, panes });
    };
    const access = {
      outlet: {
        ...outlet,
        // The totals move on wherever a publication pauses.
        recordsOf: (...given) => ({
          *addChanges(since) {
            for (const _ of outlet.recordsOf(...given).addChanges(since)) yield foldUpTo(next + random.below(3));
          },
        }),
      },
      get written() {
        return logs.map((log) => ({ at: log.length - 1, stamp: log.at(-1)?.stamp }));
      },
      goOnFrom: async (written) => written.every(({ at, stamp }, i) => logs[i][at]?.stamp === stamp),
      read: async (_, visit) => logs.flat().map(({ key, value }) => visit(key, value)),
      async send(outbox) {
        const isKilled = next < steps.length && random.chance(0.3);
        for (const [, partition, records] of unpack(outbox)) {
          const sent = records.slice(0, isKilled ? random.below(records.length + 1) : undefined);
          logs[partition].push(...sent.map((record) => ({ ...record, stamp: random.next() })));
        }
        if (isKilled) throw CRASH;
      },
      async commit() {},
    };
    const live = async () => {
      totals = newTotals({ settings, store: disk.open() });
      foldUpTo(next + 1);
      const sink = await TopicSink.resume(access, { totals, places: [] });
      for (let isLast = false; !isLast; foldUpTo(next + 1)) {
        isLast = next === steps.length;
        await sink.publish();
        if (random.chance(0.5)) totals.checkpoint();
      }
      return true;
    };
    while (!(await live().catch((error) => (error === CRASH ? false : Promise.reject(error))))) {
      const log = random.pick(logs);
      if (random.chance(0.5)) log.length = random.below(log.length + 1);
    }

    for (const [partition, log] of logs.entries()) {
      expectWhole(log, partition, trips);
      expect(codecs.windows.decode(log.at(-1).value)).toEqual({ stream_ms: FROM + 72 * HOUR });
    }
  },
);
