/**
 * Types for the internal parts of kafkajs 2.2.4 that we use. They are the reason why its version is pinned.
 *
 * We use kafkajs's connections, TLS, SASL, protocol, admin client and group membership. We do not use its producer or
 * the reading half of its consumer: they allocate for every record, can lose or duplicate records when a leader moves,
 * and can deliver aborted records. `writer.ts`, `transaction.ts` and `partition-reader.ts` replace them.
 */
import { createRequire } from "node:module";
import type { Socket } from "node:net";
import type { Logger } from "kafkajs";
import type { OfferedVersions } from "./versions.ts";

const require = createRequire(import.meta.url);

export interface BrokerAddress {
  readonly host: string;
  readonly port: number;
}

export interface Exchange<Reply> {
  request: { apiKey: number; apiVersion: number; apiName: string; encode(): Promise<Encoder> };
  response: { decode(bytes: Buffer): Promise<object>; parse(decoded: never): Promise<Reply> };
}

export interface Metadata {
  brokers: (BrokerAddress & { nodeId: number })[];
  controllerId: number;
  topicMetadata: {
    topic: string;
    topicErrorCode: number;
    partitionMetadata: { partitionId: number; leader: number; replicas: number[] }[];
  }[];
}

export interface ProducerIdentity {
  transactionalId: string | null;
  producerId: string;
  producerEpoch: number;
}

type ByTopic<Partition> = { topic: string; partitions: Partition[] }[];
type StoredOffset = { partition: number; offset: string; metadata: string | null };

export interface BrokerConnection {
  clientId: string;
  socket: Socket;
  requestQueue: {
    push(request: { entry: object; expectResponse: true; sendRequest(): void }): void;
    maybeThrottle(timeMs: number | undefined): void;
  };
  authenticate(): Promise<void>;
  failIfNotConnected(): void;
  nextCorrelationId(): number;
  send<Reply>(exchange: Exchange<Reply>): Promise<Reply>;
}

export interface ConnectionPool {
  pool: BrokerConnection[];
  getConnection(): Promise<BrokerConnection>;
}

export interface Broker {
  connectionPool: ConnectionPool;
  brokerAddress: string;
  /** Known once it has connected. */
  versions: OfferedVersions;
  connect(): Promise<void>;
  findGroupCoordinator(request: { groupId: string; coordinatorType: number }): Promise<{ coordinator: BrokerAddress }>;
  listOffsets(request: {
    isolationLevel: number;
    topics: ByTopic<{ partition: number; timestamp: number }>;
  }): Promise<{ responses: ByTopic<{ offset: string }> }>;
  offsetFetch(request: {
    groupId: string;
    topics: ByTopic<{ partition: number }>;
  }): Promise<{ responses: ByTopic<StoredOffset> }>;
  offsetCommit(request: {
    groupId: string;
    groupGenerationId: number;
    memberId: string;
    topics: ByTopic<StoredOffset>;
  }): Promise<unknown>;
  initProducerId(request: { transactionalId: string | null; transactionTimeout: number }): Promise<ProducerIdentity>;
  addOffsetsToTxn(request: ProducerIdentity & { groupId: string }): Promise<unknown>;
  txnOffsetCommit(request: ProducerIdentity & { groupId: string; topics: ByTopic<StoredOffset> }): Promise<unknown>;
  endTxn(request: ProducerIdentity & { transactionResult: boolean }): Promise<unknown>;
}

export interface Encoder {
  writeBoolean(value: boolean): this;
  writeInt16(value: number): this;
  writeInt32(value: number): this;
  writeString(value: string | null): this;
}

export interface WireDecoder {
  readInt16(): number;
  readInt32(): number;
  readInt64(): { toString(): string };
  readString(): string;
  readBytes(): Buffer | null;
  readArray<Item>(read: (decoder: WireDecoder) => Item): Item[];
}

export const Broker: new (options: { connectionPool: ConnectionPool; logger: Logger }) => Broker =
  require("kafkajs/src/broker");
export const ConnectionPool: new (options: object) => ConnectionPool = require("kafkajs/src/network/connectionPool");
export const Encoder: new () => Encoder = require("kafkajs/src/protocol/encoder");
export const WireDecoder: new (bytes: Buffer) => WireDecoder = require("kafkajs/src/protocol/decoder");
const frame: (request: {
  correlationId: number;
  clientId: string;
  request: Exchange<unknown>["request"];
}) => Promise<{ buffer: Buffer }> = require("kafkajs/src/protocol/request");
export const errorFromCode: (code: number) => Error = require("kafkajs/src/protocol/error").createErrorFromCode;

/** Each path is written out, so that the bundler can follow it. */
const PROTOCOLS = {
  "addPartitionsToTxn/v1": {
    request: require("kafkajs/src/protocol/requests/addPartitionsToTxn/v1/request"),
    response: require("kafkajs/src/protocol/requests/addPartitionsToTxn/v1/response"),
  },
  "createTopics/v3": {
    request: require("kafkajs/src/protocol/requests/createTopics/v3/request"),
    response: require("kafkajs/src/protocol/requests/createTopics/v3/response"),
  },
  "describeConfigs/v2": {
    request: require("kafkajs/src/protocol/requests/describeConfigs/v2/request"),
    response: require("kafkajs/src/protocol/requests/describeConfigs/v2/response"),
  },
  "fetch/v11": {
    request: require("kafkajs/src/protocol/requests/fetch/v11/request"),
    response: require("kafkajs/src/protocol/requests/fetch/v11/response"),
  },
  "metadata/v6": {
    request: require("kafkajs/src/protocol/requests/metadata/v6/request"),
    response: require("kafkajs/src/protocol/requests/metadata/v6/response"),
  },
  "produce/v7": {
    request: require("kafkajs/src/protocol/requests/produce/v7/request"),
    response: require("kafkajs/src/protocol/requests/produce/v7/response"),
  },
};

/** kafkajs's own request and response for one version of an API. */
export const protocol = <Reply>(
  api: keyof typeof PROTOCOLS,
): { request: (fields: object) => Exchange<Reply>["request"]; response: Exchange<Reply>["response"] } => PROTOCOLS[api];

// Without this patch, every connection that was ever used restarts a 1 ms timer for ever: 8% of a core when idle.
const queue: { pending: unknown[]; scheduleCheckPendingRequests(): void } =
  require("kafkajs/src/network/requestQueue").prototype;
const schedule = queue.scheduleCheckPendingRequests;
queue.scheduleCheckPendingRequests = function () {
  if (this.pending.length > 0) schedule.call(this);
};

const METADATA = protocol<Metadata>("metadata/v6");

/** Sends a request that kafkajs's broker has no method for, on that broker's connection. */
export const send = async <Reply>(broker: Broker, exchange: Exchange<Reply>): Promise<Reply> =>
  (await broker.connectionPool.getConnection()).send(exchange);

/**
 * Leaves the reply's error codes to the caller. kafkajs would throw at the first code, and drop its topic and reason.
 */
export const sendUnchecked = <Reply>(broker: Broker, api: ReturnType<typeof protocol<Reply>>, fields: object) =>
  send(broker, {
    request: api.request(fields),
    response: { decode: api.response.decode, parse: async (decoded: Reply) => decoded },
  });

/** Unlike kafkajs's own call, this does not fail for all partitions while one has no leader. */
export function metadata(broker: Broker, topics: readonly string[] | "all"): Promise<Metadata> {
  // We encode the request ourselves, because kafkajs treats an empty list as a request for all topics.
  const encode = async () => {
    const encoder = new Encoder().writeInt32(topics === "all" ? -1 : topics.length);
    for (const topic of topics === "all" ? [] : topics) encoder.writeString(topic);
    return encoder.writeBoolean(false); // whether to create them
  };
  return sendUnchecked(broker, { ...METADATA, request: (fields) => ({ ...METADATA.request(fields), encode }) }, {});
}

/**
 * Sends a request whose last field, `tail`, is large. It goes straight to the socket; kafkajs would copy it three
 * times.
 */
export async function sendWithTail<Reply>(
  broker: Broker,
  { request, response }: Exchange<Reply>,
  tail: Buffer,
): Promise<Reply> {
  const connection = await broker.connectionPool.getConnection();
  await connection.authenticate();
  const { clientId, socket, requestQueue } = connection;
  const correlationId = connection.nextCorrelationId();
  const head = (await frame({ correlationId, clientId, request })).buffer;
  head.writeInt32BE(head.readInt32BE() + tail.length);
  const sendRequest = () => {
    socket.cork();
    socket.write(head);
    socket.write(tail);
    socket.uncork();
  };
  connection.failIfNotConnected();
  const { payload } = await new Promise<{ payload: Buffer }>((resolve, reject) =>
    requestQueue.push({ entry: { ...request, correlationId, resolve, reject }, expectResponse: true, sendRequest }),
  );
  const decoded: { clientSideThrottleTime?: number } = await response.decode(payload);
  requestQueue.maybeThrottle(decoded.clientSideThrottleTime);
  return response.parse(decoded as never);
}
