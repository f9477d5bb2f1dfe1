/** Sends requests that kafkajs's broker has no method for, using that broker's connection. */
import { type Broker, Encoder, type Exchange, frame, type Metadata, protocol } from "./internals.ts";

const METADATA = protocol<Metadata>("metadata/v6");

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
