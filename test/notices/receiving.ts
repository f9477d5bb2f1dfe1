import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";

export const SECRET = "s3cr3t-p4th";

/** A receiver on loopback. `status` and `headers` are those of its next replies. */
export async function receiving() {
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    const { status, headers } = receiver;
    receiver.posts.push({ path: request.url, headers: request.headers, body, status, ...JSON.parse(body || "{}") });
    response.writeHead(status, headers).end(`no hook at ${request.url}`);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => void server.close().closeAllConnections();
  onTestFinished(close);
  const url = `http://127.0.0.1:${server.address().port}/hooks/${SECRET}`;
  const receiver = { url, posts: [], status: 200, headers: {}, close };
  return receiver;
}

export const gistOf = ({ alerts }) => alerts.map(({ station, kind, state }) => `${station} ${kind} ${state}`);
