import type { Writable } from "node:stream";

/**
 * Sends server-sent events, where only the latest event of each name matters. An event is encoded once for all clients.
 * A slow client gets nothing until its buffer drains, and then only the latest events, so no queue forms.
 */
export class Broadcast {
  readonly #latest = new Map<string, { value: unknown; bytes: Buffer }>();
  /** What each client was last sent, by name. */
  readonly #clients = new Map<Writable, Map<string, Buffer>>();

  get clientCount(): number {
    return this.#clients.size;
  }

  add(client: Writable): void {
    this.#clients.set(client, new Map());
    client.on("drain", () => this.#update(client)).on("close", () => this.#clients.delete(client));
    this.#update(client);
  }

  /** Sends each event that differs from the last one of its name, in the order in which the names first appeared. */
  publish(events: object): void {
    for (const [name, value] of Object.entries(events)) {
      const latest = this.#latest.get(name);
      if (latest?.value === value) continue;
      const bytes = Buffer.from(`event: ${name}\ndata: ${JSON.stringify(value)}\n\n`);
      this.#latest.set(name, { value, bytes: latest?.bytes.equals(bytes) ? latest.bytes : bytes });
    }
    for (const client of this.#clients.keys()) this.#update(client);
  }

  #update(client: Writable): void {
    const sent = this.#clients.get(client);
    if (!sent || client.writableNeedDrain) return;
    for (const [name, { bytes }] of this.#latest) {
      if (sent.get(name) !== bytes) client.write(bytes);
      sent.set(name, bytes);
    }
  }
}
