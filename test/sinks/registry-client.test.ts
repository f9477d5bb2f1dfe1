import { inspect } from "node:util";
import { expect, test } from "vitest";
import { RegistryClient } from "../../sinks/topics/registry-client.ts";
import { serveRegistry } from "../support/registry.ts";

const PASSWORD = "hunter2/@ñ";
const TOKEN = Buffer.from(`rider:${PASSWORD}`).toString("base64");
const withLogin = (url: string) => url.replace("//", `//rider:${encodeURIComponent(PASSWORD)}@`);
const ask = (connection, { replyMs = 30_000, signal = new AbortController().signal } = {}) =>
  new RegistryClient(connection, { replyMs, pausesMs: [1, 1] }).idOf("a-value", '"int"', signal);

test("a schema is registered once, under the address's path, and only looked up afterwards", async () => {
  const { url, requests } = await serveRegistry(7);
  expect(await ask({ url: withLogin(`${url}/apis/v6/`) })).toBe(7);
  expect(await ask({ url: `${url}/apis/v6`, username: "rider", password: PASSWORD })).toBe(7);
  expect(requests).toEqual(
    ["", "/versions", ""].map((end) => ({ path: `/apis/v6/subjects/a-value${end}`, authorization: `Basic ${TOKEN}` })),
  );
});

test("a registry that fails for a moment is asked again", async () => {
  const registry = await serveRegistry();
  registry.interfere = () => (registry.requests.length < 3 ? [503, {}] : undefined);
  expect(await ask({ url: registry.url })).toBe(1);
});

test.each([
  [[401, { message: PASSWORD }], "REGISTRY_REFUSED", /refused the username or the password/],
  [[403, {}], "REGISTRY_REFUSED", /does not allow us to read or register the subject a-value/],
  [[409, { message: `no\n${PASSWORD} ${TOKEN}` }], "REGISTRY_REFUSED", /subject a-value \(no \*\*\* \*\*\*\);/],
  [[404, null], "REGISTRY_REFUSED", /HTTP 404 and no schema id; check the address/],
  [[307, {}], "REGISTRY_REFUSED", /a redirect, which is never followed/],
  [[200, { id: 2 ** 31 }], "REGISTRY_REFUSED", /HTTP 200 and no schema id/],
  [[500, {}], "REGISTRY_UNREACHABLE", /at http:\/\/127\.0\.0\.1:\d+: HTTP 500; nothing is lost/],
  ["never", "REGISTRY_UNREACHABLE", /no whole reply in 0.02 s/],
])("the answer %j gives %s, with no secret", async (answer, code, sentence) => {
  const registry = await serveRegistry();
  registry.interfere = () => answer;
  const error = await ask({ url: withLogin(registry.url) }, answer === "never" ? { replyMs: 20 } : {}).catch((e) => e);
  expect(error).toMatchObject({ code, message: expect.stringMatching(sentence) });
  expect(inspect(error)).not.toMatch(new RegExp(`hunter2|${TOKEN.slice(0, 16)}`));
});

test("a stop ends the wait for a reply", async () => {
  const [registry, stop] = [await serveRegistry(), new AbortController()];
  registry.interfere = () => {
    stop.abort("stopped");
    return "never";
  };
  await expect(ask({ url: registry.url }, stop)).rejects.toBe("stopped");
});

test.each([
  { url: "rider:hunter2@127.0.0.1:8081" },
  { url: "http://127.0.0.1:80/hunter2@127.0.0.1" },
  { url: "http://127.0.0.1:8081?key=hunter2" },
  { url: "http://127.0.0.1:8081", password: "hunter2" },
  { url: "http://127.0.0.1:8081", tls: {} },
  { url: "https://127.0.0.1:8081", tls: { ca: "hunter2" } },
  { url: "https://127.0.0.1:8081", tls: { cert: "hunter2", key: "hunter2" } },
])("%j is wrong usage, and is not quoted", (connection) => {
  expect(() => new RegistryClient(connection)).toThrow(
    expect.objectContaining({ code: "USAGE", message: expect.not.stringContaining("hunter2") }),
  );
});
