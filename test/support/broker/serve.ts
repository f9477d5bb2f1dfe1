// Keeps a broker up until Ctrl-C: npx tsx test/support/broker/serve.ts [--port 9092] [--nodes 3] [--secure]
import { parseArgs } from "node:util";
import { startCluster } from "./jvm.ts";

const { values } = parseArgs({
  options: {
    port: { type: "string", default: "9092" },
    nodes: { type: "string", default: "1" },
    secure: { type: "boolean", default: false },
  },
});
const cluster = await startCluster({ port: Number(values.port), nodes: Number(values.nodes), secure: values.secure });
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => void cluster.stop());
console.log(cluster.brokers);
if (cluster.secure) console.log(cluster.secure);
