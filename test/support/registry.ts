/** A stand-in for a Schema Registry, for faults that a real one does not have on demand. .ci/check-registry uses a real one. */
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export async function serveRegistry(firstId = 1) {
  const subjects = new Map<string, { id: number; schema: string }>();
  const registry = {
    url: "",
    subjects,
    requests: [] as { path: string; authorization?: string }[],
    /** Returns a status and a body to answer with instead, or "never". */
    interfere: (_path: string): [number, unknown] | "never" | undefined => undefined,
  };
  const server = createServer(async (request, response) => {
    const [path, { schema }] = [request.url!, JSON.parse(await text(request))];
    registry.requests.push({ path, authorization: request.headers.authorization });
    const [, subject, registers] = /\/subjects\/([^/]+)(\/versions)?$/.exec(path)!;
    const instead = registry.interfere(path);
    if (instead === "never") return;
    if (!instead && registers) subjects.set(subject, { id: firstId + subjects.size, schema });
    const [status, body] = instead ?? (subjects.has(subject) ? [200, subjects.get(subject)] : [404, {}]);
    response.writeHead(status).end(JSON.stringify(body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  registry.url = `http://127.0.0.1:${server.address().port}`;
  return registry;
}
