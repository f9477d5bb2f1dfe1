import { Outbox, partitionFor, type Topic } from "../../kafka/outbox.ts";
import type { TopicContents } from "./contents.ts";

export interface OutputTopic extends Topic {
  /** The part of a key that chooses its partition. By default it is the whole key. */
  routeOf?(key: string): string;
}

/** The records that a sink has yet to send, and what it has found in its topics. A null value is a tombstone. */
export class Draft {
  outbox = new Outbox();
  /** By the topic's name. Only a sink's first publication has these, and it uses them up. */
  readonly found = new Map<string, TopicContents>();

  add(topic: OutputTopic, key: string, value: Uint8Array | null): void {
    const bytes = Buffer.from(key);
    const route = topic.routeOf ? Buffer.from(topic.routeOf(key)) : bytes;
    this.outbox.add(topic.name, partitionFor(route, topic.partitions), bytes, value);
  }

  /** Adds the record, unless the topic was found to have it. */
  addIfChanged(topic: OutputTopic, key: string, value: Uint8Array | null): void {
    const contents = this.found.get(topic.name);
    const held = contents?.take(key);
    const isHeld = contents && (value ? held?.equals(value) : !held);
    if (!isHeld) this.add(topic, key, value);
  }

  /** Adds a tombstone for each key that was found and has not been added. It yields after each date. */
  *removeLeft(topic: OutputTopic, dates = this.found.get(topic.name)?.dates ?? []): Generator<void> {
    for (const date of dates) {
      for (const key of this.found.get(topic.name)?.keysOn(date) ?? []) this.addIfChanged(topic, key, null);
      yield;
    }
  }
}
