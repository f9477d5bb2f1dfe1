import { once } from "node:events";
import { createServer, get } from "node:http";
import { Writable } from "node:stream";
import { expect, it, onTestFinished } from "vitest";
import { Broadcast } from "../../monitor/presenter.ts";

/** It accepts no data while it is held, like a browser on a bad connection. */
function client({ held = false } = {}) {
  const received = [];
  let resume = () => {};
  const stream = new Writable({
    highWaterMark: 8,
    write(bytes, _encoding, done) {
      received.push(String(bytes).trim().replace("event: ", "").replace("\ndata:", ""));
      if (held) resume = done;
      else done();
    },
  });
  const release = () => {
    held = false;
    resume();
  };
  return { stream, received, release };
}
const settled = () => new Promise(setImmediate);

it("gives a newcomer the latest of each event, and then only what changes", async () => {
  const [broadcast, page] = [new Broadcast(), client()];
  broadcast.publish({ view: [1], clock: 1 });
  broadcast.publish({ view: [2], clock: 2 });
  broadcast.add(page.stream);
  broadcast.publish({ view: [2], clock: 3 });
  await settled();
  expect(page.received).toEqual(["view [2]", "clock 2", "clock 3"]);
});

it("queues nothing for a stalled client, holds up no other, and skips to the latest", async () => {
  const [broadcast, slow, quick] = [new Broadcast(), client({ held: true }), client()];
  broadcast.publish({ clock: 0 });
  broadcast.add(slow.stream);
  broadcast.add(quick.stream);
  const queuedBytes = slow.stream.writableLength;
  for (let clock = 1; clock <= 100; clock++) {
    await settled();
    broadcast.publish({ clock });
  }
  expect([slow.stream.writableLength, quick.received.length]).toEqual([queuedBytes, 101]);

  slow.release();
  await settled();
  expect(slow.received).toEqual(["clock 0", "clock 100"]);
});

it("forgets a client that has left", async () => {
  const [broadcast, page] = [new Broadcast(), client()];
  broadcast.add(page.stream);
  await once(page.stream.destroy(), "close");
  expect(broadcast.clientCount).toBe(0);
});

it("holds at most one event for a real connection that is not read, and catches it up later", async () => {
  const broadcast = new Broadcast();
  const server = createServer((_request, response) => broadcast.add(response)).listen(0, "127.0.0.1");
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, "listening");
  const padding = "x".repeat(500_000);
  broadcast.publish({ view: [padding, 0] });
  const request = get(`http://127.0.0.1:${server.address().port}`);
  const [[, sending], [unread]] = await Promise.all([once(server, "request"), once(request, "response")]);

  for (let version = 1; version <= 100; version++) {
    broadcast.publish({ view: [padding, version] });
    await settled();
  }
  expect(sending.writableLength).toBeLessThan(2 * padding.length);

  let tail = "";
  for await (const chunk of unread) {
    tail = (tail + chunk).slice(-7);
    if (tail === ",100]\n\n") break;
  }
  expect(tail).toBe(",100]\n\n");
});
