import { expect, test } from "vitest";
import { watching } from "./polling.ts";

test("is in trouble from the third failed poll in a row, in words that stay the same, until the feed answers", async () => {
  const { feed, poller, poll } = await watching();
  await poll();
  feed.break(500);
  const troubles = [];
  for (let count = 0; count < 5; count++) troubles.push(await poll().then(() => poller.trouble?.text ?? null));
  const down = `The feed has been down since 2024-05-06 08:00. Could not read station_status at ${new URL(feed.url).host}: HTTP 500.`;
  expect(troubles).toEqual([null, null, down, down, down]);
  feed.mend();
  await poll();
  expect(poller.trouble).toBeNull();
});

test("a status that has never been read is trouble at once", async () => {
  const { feed, poller, poll } = await watching();
  feed.break(404);
  await poll();
  expect(poller.trouble.text).toMatch(/HTTP 404/);
});

test("a link that is signed anew each time does not hide a feed that is down", async () => {
  const { feed, poller, poll } = await watching();
  await poll();
  feed.break(500);
  for (let count = 0; count < 3; count++) {
    feed.serve("gbfs", { data: { feeds: [{ name: "station_status", url: `station_status.json?v=${count}` }] } });
    await poll();
  }
  expect(poller.trouble.text).toMatch(/HTTP 500/);
});

test("a feed is frozen when its data is over 15 minutes old, and that is logged once", async () => {
  const { feed, poller, poll, lines } = await watching({ feed: { ttlS: 300 } });
  feed.freeze();
  const troubles = [];
  for (let count = 0; count < 6; count++) troubles.push(await poll().then(() => poller.trouble?.text ?? null));
  const frozen = "The feed is frozen: its newest data is from 2024-05-06 08:00.";
  expect(troubles).toEqual([null, null, null, null, frozen, frozen]);
  feed.mend();
  await poll();
  expect([poller.trouble, lines]).toEqual([null, [frozen, "The feed is current again."]]);
});

test("a feed in which no station can be read is in trouble, and retires none", async () => {
  const { feed, poller, poll } = await watching();
  await poll();
  feed.serve("station_status", { data: { stations: [{ id: "a", bikes: 4 }] } });
  expect(await poll()).toMatchObject([{ kind: "rejection" }]);
  expect(poller.trouble.text).toMatch(/^No station in .* can be read: station_id is missing/);
});
