import { once } from "node:events";
import { createServer } from "node:net";
import { afterAll, expect, test } from "vitest";
import { cleanUp, start } from "../support/cli.ts";

afterAll(cleanUp);

const TLS_HANDSHAKE = 0x16;

// 0.0.0.0 is not a loopback address, and yet a connection to it never leaves this machine.
test.each([
  ["a broker elsewhere", "0.0.0.0", [], {}, true],
  ["a broker elsewhere, with BICISTREAM_NO_TLS=0", "0.0.0.0", [], { BICISTREAM_NO_TLS: "0" }, true],
  ["a broker elsewhere, with --no-tls", "0.0.0.0", ["--no-tls"], {}, false],
  ["a broker on loopback", "127.0.0.1", [], {}, false],
])("whether --sasl uses TLS to %s", async (_, host, more, env, usesTls) => {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const sasl = ["--sasl", "plain", "--sasl-username", "bici"];
  const command = start(["status", "--brokers", `${host}:${server.address().port}`, ...sasl, ...more], {
    env: { BICISTREAM_SASL_PASSWORD: "made-up", ...env },
  });
  const [socket] = await once(server, "connection");
  const [bytes] = await once(socket, "data");
  socket.destroy();
  server.close();
  await command.stop("SIGKILL");
  expect(bytes[0] === TLS_HANDSHAKE).toBe(usesTls);
});
