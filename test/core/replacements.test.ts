import { describe, expect, test } from "vitest";
import { MixedPanes, PaneSieve } from "../../control/proof/pane-sieve.ts";
import { replacementId, Selection } from "../../control/replacements.ts";
import { sortFiles } from "../../producers/kafka/identity.ts";
import { Contents, daysLacking, sharedDays } from "../../producers/replay/contents.ts";
import { calendar, columnsOf, tick } from "../support/core.ts";
import { reading, times, trip } from "../support/trips.ts";

describe("the dates of a replay", () => {
  const datesOf = (...rows) => {
    const contents = new Contents(calendar);
    contents.add(columnsOf(rows.flat()));
    return contents.dates;
  };
  const trips = (count, time) => times(count, () => trip(`2024-${time}+02:00`, 1, 2, { user: "u" }));
  const april = datesOf(trips(100, "04-29T10:00"), trips(100, "04-30T10:00"), trips(30, "05-01T01:00"));

  test.each([
    ["the next month, into which it spills", trips(100, "05-01T10:00"), false],
    [
      "the next month, which begins with a trip of the evening before",
      [trips(1, "04-30T23:55"), trips(100, "05-01T10:00")],
      false,
    ],
    ["the stock of its dates", [reading("2024-04-30T10:00Z", "1", 1, 1)], false],
    ["a small sample of its dates, at other times", trips(1, "04-30T18:00"), true],
  ])("overlap with %s", (_, rows, overlaps) => {
    expect([sharedDays(april, datesOf(...rows)).size > 0, sharedDays(datesOf(...rows), april).size > 0]).toEqual([
      overlaps,
      overlaps,
    ]);
  });

  test("are lacked unless a trip starts on them at 03:00 or later", () => {
    const found = datesOf(trips(1, "04-29T02:59"), trips(1, "04-30T03:00"));
    expect(daysLacking(april, found, "trips")).toEqual([april[0].day]);
  });

  test.each([{ origin: 3 }, { durationS: 5 }, { user: "v" }, { ageRange: 1 }])("change with a trip's %j", (change) => {
    const [one, other] = trips(2, "04-29T10:00");
    expect(datesOf(one, other)).toEqual(datesOf(other, one));
    expect(datesOf(one, { ...other, ...change })).not.toEqual(datesOf(one, other));
  });
});

describe("files are sorted", () => {
  const replay = (id, hashes, more = {}) => ({
    id,
    files: [...hashes].map((sha256) => ({ name: sha256, sha256 })),
    readWith: "{}",
    replaces: [],
    published: 1,
    sent: true,
    ended: true,
    ...more,
  });
  const unfinished = { sent: false, ended: false };
  const sorted = (hashes, replays, replace = false, readWith = "{}") => {
    const files = [...hashes].map((sha256) => ({ sha256, source: { name: sha256 } }));
    const { known, fresh } = sortFiles(files, replays, { replace, readWith });
    return [known.map(({ id }) => id).join(), fresh.map(({ sha256 }) => sha256).join("")];
  };

  test("an unfinished replay goes on before new files are published, but only with all of its files", () => {
    const replays = [replay("A", "ab", unfinished)];
    expect(sorted("abc", replays)).toEqual(["A", "c"]);
    expect(() => sorted("ac", replays)).toThrow(/a belongs to an unfinished replay/);
    expect(sorted("ac", replays, true)).toEqual(["", "ac"]);
  });

  test("an unfinished replacement goes on with or without the flag, and the old files with the flag undo it", () => {
    const replays = [replay("A", "ab"), replay("N", "ac", { ...unfinished, replaces: ["A"] })];
    expect([sorted("ac", replays), sorted("ac", replays, true)]).toEqual([
      ["N", ""],
      ["N", ""],
    ]);
    expect(sorted("ab", replays, true)).toEqual(["", "ab"]);
  });

  test("options have an earlier release's replay read again only if it is given alone", () => {
    const [replays, options] = [[replay("A", "a", { readWith: null })], '{"dateOrder":"dmy"}'];
    expect(sorted("a", replays, true)).toEqual(["A", ""]);
    expect(sorted("a", replays, true, options)).toEqual(["", "a"]);
    expect(sorted("ab", replays, true, options)).toEqual(["A", "b"]);
  });

  test("a replaced file that is still in the folder is not published again", () => {
    expect(sorted("abc", [replay("A", "a"), replay("N", "b", { replaces: ["A"] })])).toEqual(["N", "c"]);
  });
});

describe("a span that an earlier release made of several streams", () => {
  const selection = new Selection([
    { id: replacementId(""), replaces: ["A"], replacedOffsets: [{ partition: 0, from: 10, to: 20 }] },
  ]);
  const ledger = (counted) => ({ kind: "ledger", counted });
  const closing = (replay) => tick(0, { replay, closesAll: true });
  const part = (stream, reach = 1) => ({ stream, ranges: [[0, reach]], reach });
  const counted = (...spans) => {
    const sieve = new PaneSieve(selection, { topic: "panes", partition: 0 });
    return spans
      .flatMap(([parts, panes]) => sieve.counted({ parts, panes: () => panes }))
      .flatMap((pane) => pane.counted ?? []);
  };

  test("is divided at its ticks", () => {
    const panes = [ledger(1), closing("B"), ledger(2), closing("A"), ledger(3), tick(0, { replay: "C" }), ledger(4)];
    expect(counted([["B", "A", "C"].map((id) => part(id)), panes])).toEqual([1, 3, 4]);
  });

  test("is divided by the movements' offsets where format 1's next tick has not come", () => {
    expect(
      counted([[part("", 15)], [ledger(1), closing("B"), ledger(2)]], [[part("", 25)], [closing("A"), ledger(3)]]),
    ).toEqual([1, 3]);
  });

  test.each([
    [
      "an interrupted replay",
      [
        [
          [part("A"), part("B")],
          [tick(0, { replay: "A" }), ledger(1), closing("B")],
        ],
      ],
    ],
    [
      "an interrupted replay of format 1",
      [
        [[part("format 1", 20)], [tick(0, { replay: "A" })]],
        [[part("format 1", 30)], [ledger(1), closing("B")]],
      ],
    ],
    [
      "another producer's records",
      [
        [
          [part("A"), part("", 5)],
          [ledger(1), closing("A")],
        ],
      ],
    ],
  ])("is refused if it mixes %s", (_, spans) => {
    expect(() => counted(...spans)).toThrow(MixedPanes);
  });
});
