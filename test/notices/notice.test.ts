import { createHmac } from "node:crypto";
import { expect, test } from "vitest";
import { inert, noticeOf } from "../../sinks/notices/notice.ts";
import { Receiver } from "../../sinks/notices/receiver.ts";
import { newTotals } from "../support/core.ts";
import { receiving, SECRET } from "./receiving.ts";

const NOTICE = { id: "1", body: '{"text":"ñ"}' };
const post = (address, key = null) => new Receiver(address, key).post(NOTICE, new AbortController().signal);

test.each([
  ["<!channel> <@U1> @all", "＜!channel＞ ＜＠U1＞ ＠all"],
  ["[go](https://a.example/b)", "［go］(https：//a․example/b)"],
  ["www.a.example a。example 10.0.0.1", "www․a․example a․example 10․0․0․1"],
  ["me@a.example tel:123 :fire:", "me＠a․example tel：123 ：fire:"],
  ["#tag ~town *a* _b_ `c` $d$", "＃tag ～town ＊a＊ ＿b＿ ｀c｀ ＄d＄"],
  ["&#64;all", "&amp;＃64;all"],
  ["a\n• b\u202e.\u200bexample", "a • b․example"],
  ["Pza. de España (2), St-Denis / O'Hare", "Pza. de España (2), St-Denis / O'Hare"],
])("a feed's text %j stays text", (text, shown) => expect(inert(text)).toBe(shown));

test("a notice is bounded, and its data keeps the names as they are", () => {
  const name = "&".repeat(500);
  const alert = { name, kind: "empty", state: "open", opened: "2024-05-06T08:00:00+02:00", opened_ms: 0 };
  const news = Array.from({ length: 3000 }, (_, i) => ({ ...alert, station: String(i) }));
  const totals = newTotals();
  const { body } = noticeOf(news, {
    calendar: totals.calendar,
    settings: { system: { id: "x", name: `@all${name}` } },
  });
  const { text, alerts, omitted } = JSON.parse(body);
  expect(Buffer.byteLength(body)).toBeLessThan(100_000);
  expect(text.length).toBeLessThan(2000);
  expect(text).toMatch(/^＠all.*\n• (&amp;){79}… has been empty since 08:00 on 6 May 2024\./);
  expect([alerts[0].name, alerts.length + omitted]).toEqual([name, 3000]);
});

test("a notice is signed as Standard Webhooks says, if there is a key", async () => {
  const { url, posts } = await receiving();
  const key = Buffer.alloc(32, 7);
  expect([await post(url, `whsec_${key.toString("base64")}`), await post(url)]).toEqual([null, null]);
  const [{ headers, body }, unsigned] = posts;
  const digest = createHmac("sha256", key).update(`1.${headers["webhook-timestamp"]}.${body}`).digest("base64");
  expect(headers).toMatchObject({ "webhook-id": "1", "webhook-signature": `v1,${digest}` });
  expect(headers["webhook-timestamp"]).toMatch(/^\d{10}$/);
  expect(unsigned.headers).not.toHaveProperty("webhook-signature");
});

test("a password in the address becomes a header", async () => {
  const { url, posts } = await receiving();
  await post(url.replace("//", "//me:p%40ss@"));
  expect(posts[0].headers.authorization).toBe(`Basic ${btoa("me:p@ss")}`);
});

test("a redirect is not followed, and no refusal tells the address", async () => {
  const [receiver, elsewhere] = [await receiving(), await receiving()];
  const refusal = (status, headers = {}) => post(Object.assign(receiver, { status, headers }).url);
  expect(await refusal(307, { location: elsewhere.url })).toMatchObject({
    reason: "HTTP 307, a redirect, which is never followed",
  });
  expect(elsewhere.posts).toEqual([]);
  expect(await refusal(429, { "retry-after": "30" })).toEqual({
    reason: "HTTP 429",
    mayBlameNotice: false,
    waitMs: 30_000,
  });
  expect(await refusal(400)).toMatchObject({ mayBlameNotice: true });
  elsewhere.close();
  expect(await post(elsewhere.url)).toMatchObject({ reason: "no connection (ECONNREFUSED)" });
});

test.each([
  [`127.0.0.1/${SECRET}`, null],
  [`ftp://127.0.0.1/${SECRET}`, null],
  [`http://[/${SECRET}`, null],
  ["http://127.0.0.1/", SECRET],
])("a wrong address or key is refused without being quoted: %s", (address, key) => {
  expect(() => new Receiver(address, key)).toThrow(new RegExp(`^(?!.*${SECRET})The (address|key) for notices must`));
});

test("a Spanish notice has Spanish sentences, and the same id and data as the English one", () => {
  const alert = { kind: "empty", state: "open", opened: "2024-05-06T08:00:00+02:00", opened_ms: 0 };
  const news = [
    { ...alert, station: "1", name: "Sol" },
    { ...alert, station: "7", name: "Station 7", kind: "crowded" },
    { ...alert, station: "2", name: "Colón", kind: "full", state: "cleared", cleared_ms: 3_900_000 },
  ];
  const [english, spanish] = ["en", "es"].map((language) => JSON.parse(noticeOf(news, newTotals(), language).body));
  expect(spanish.text.split("\n")).toEqual([
    "BiciMAD: 2 alertas nuevas y 1 finalizada",
    "• Sol está vacía desde las 08:00 del 6 de mayo de 2024.",
    "• Estación 7 está con pocos anclajes libres desde las 08:00 del 6 de mayo de 2024.",
    "• Colón estuvo llena durante 1 h 5 min. La alerta ha finalizado.",
  ]);
  expect({ ...spanish, text: english.text }).toEqual(english);
});
