import dns from "node:dns";
import { once } from "node:events";
import { createServer } from "node:http";
import net from "node:net";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { exchange } from "../../common/http.ts";
import { Receiver } from "../../sinks/notices/receiver.ts";
import { RegistryClient } from "../../sinks/topics/registry-client.ts";
import { open } from "../gbfs/opening.ts";

beforeEach(() => {
  for (const name of ["http_proxy", "https_proxy", "no_proxy"])
    for (const spelling of [name, name.toUpperCase()]) vi.stubEnv(spelling, undefined);
  // Every name leads to this machine, so that nothing leaves it even if a test fails.
  const { lookup } = dns;
  vi.spyOn(dns, "lookup").mockImplementation((_name, ...rest) => lookup("127.0.0.1", ...rest));
});
afterEach(() => void vi.unstubAllEnvs().restoreAllMocks());

/** Serves as a server or as a proxy. It refuses every tunnel. */
async function serve(answer = (response) => response.end("hello")) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request);
    answer(response);
  }).on("connect", (request, socket) => {
    requests.push(request);
    socket.end("HTTP/1.1 403 Forbidden\r\n\r\n");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const { port } = server.address();
  return { port, url: `http://127.0.0.1:${port}`, requests };
}

const get = (url, stop = new AbortController().signal) =>
  exchange({ timeoutMs: 30_000, stop }, async (send) => (await send(url, { "x-key": "secret" })).text(100));

test("an http address goes through HTTP_PROXY, with the proxy's password", async () => {
  const [server, proxy] = [await serve(), await serve((response) => response.end("from the proxy"))];
  vi.stubEnv("HTTP_PROXY", proxy.url.replace("//", "//me:p%40ss@"));
  const url = `http://feed.test:${server.port}/gbfs.json`;
  expect(await get(url)).toBe("from the proxy");
  expect(proxy.requests).toMatchObject([{ url, headers: { "proxy-authorization": `Basic ${btoa("me:p@ss")}` } }]);
  vi.stubEnv("NO_PROXY", "other.test,feed.test");
  expect(await get(url)).toBe("hello");
  expect(server.requests[0].headers).not.toHaveProperty("proxy-authorization");
});

test("HTTPS_PROXY is asked for a tunnel, and learns neither the path nor the key", async () => {
  const [server, proxy] = [await serve(), await serve()];
  vi.stubEnv("HTTPS_PROXY", proxy.url);
  await expect(get(`https://feed.test:${server.port}/secret`)).rejects.toThrow(/^the proxy answered HTTP 403$/);
  expect(proxy.requests).toMatchObject([{ method: "CONNECT", url: `feed.test:${server.port}` }]);
  expect(proxy.requests[0].rawHeaders.join()).not.toContain("secret");
});

test("a feed, a receiver of notices and a registry are all reached through the proxy", async () => {
  const reply = { id: 7, data: { feeds: [{ name: "station_status", url: "status.json" }] } };
  const [server, proxy] = [await serve(), await serve((response) => response.end(JSON.stringify(reply)))];
  vi.stubEnv("HTTP_PROXY", proxy.url);
  const [origin, { signal }] = [`http://elsewhere.test:${server.port}`, new AbortController()];
  await open(`${origin}/gbfs.json`);
  expect(await new Receiver(`${origin}/hook`, null).post({ id: "a", body: "{}" }, signal)).toBeNull();
  expect(await new RegistryClient({ url: origin }).idOf("s", "{}", signal)).toBe(7);
  expect(proxy.requests.map(({ url }) => url.replace(origin, ""))).toEqual(["/gbfs.json", "/hook", "/subjects/s"]);
  expect(server.requests).toEqual([]);
});

const coded = (code) => Object.assign(new Error(code), { code });

test.each([
  ["ETIMEDOUT", coded("ETIMEDOUT"), true],
  ["UND_ERR_CONNECT_TIMEOUT", coded("UND_ERR_CONNECT_TIMEOUT"), true],
  [
    "ETIMEDOUT",
    Object.assign(new AggregateError(["ECONNREFUSED", "ETIMEDOUT"].map(coded)), coded("ECONNREFUSED")),
    true,
  ],
  ["ENOTFOUND", coded("ENOTFOUND"), false],
])("whether waiting may help after %s (case %#)", async (code, error, temporary) => {
  dns.lookup.mockImplementation((...parts) => process.nextTick(parts.at(-1), error));
  await expect(get("http://feed.test:1")).rejects.toMatchObject({ message: `no connection (${code})`, temporary });
});

test.each([false, true])("each address of a host gets seconds to answer (through a proxy: %s)", async (isProxied) => {
  const [server, connect] = [await serve(), vi.spyOn(net, "connect")];
  if (isProxied) vi.stubEnv("HTTP_PROXY", server.url);
  await get(`http://feed.test:${server.port}`);
  expect(connect.mock.calls).toMatchObject([[{ autoSelectFamilyAttemptTimeout: 2500 }]]);
});

test.each(["127.0.0.1", "localhost", "LOCALHOST.", "feed.localhost"])("%s never goes through a proxy", async (host) => {
  const [server, proxy] = [await serve(), await serve()];
  vi.stubEnv("HTTP_PROXY", proxy.url);
  await get(`http://${host}:${server.port}`);
  expect([server.requests.length, proxy.requests.length]).toEqual([1, 0]);
});

test("a proxy's address that cannot be used is not quoted", async () => {
  const server = await serve();
  vi.stubEnv("HTTP_PROXY", "me:secret@127.0.0.1");
  await expect(get(`http://feed.test:${server.port}`)).rejects.toThrow(/^(?!.*secret)HTTP_PROXY or HTTPS_PROXY is not/);
  expect(server.requests).toEqual([]);
});

test.each([
  ["gzip", gzipSync],
  ["deflate", deflateSync],
  ["br", brotliCompressSync],
])("a reply in %s is unpacked, up to the limit", async (encoding, pack) => {
  const serving = (body) => serve((response) => response.writeHead(200, { "content-encoding": encoding }).end(body));
  expect(await get((await serving(pack("ñ".repeat(50)))).url)).toBe("ñ".repeat(50));
  await expect(get((await serving(pack("a".repeat(101)))).url)).rejects.toThrow("larger than 100 bytes");
  await expect(get((await serving("not packed")).url)).rejects.toThrow("no connection");
});

test("a stop ends a reply that never does, and closes its connection", async () => {
  const stop = new AbortController();
  const server = await serve((response) => response.write("a", () => stop.abort()));
  await expect(get(server.url, stop.signal)).rejects.toThrow("no whole reply");
  // The request's own time limit would close it too, so the test waits for less than that.
  await expect.poll(() => server.requests[0].socket.destroyed, { timeout: 10_000 }).toBe(true);
});
