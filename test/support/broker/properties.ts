/** What every test broker is set to, in a container or on the JVM: quick to start and to rebalance, strict on topics. */
export function testProperties(nodes: number): Record<string, string> {
  const replicas = String(Math.min(nodes, 3));
  const inSync = nodes >= 3 ? "2" : "1";
  return {
    "process.roles": "broker,controller",
    "controller.listener.names": "CONTROLLER",
    "auto.create.topics.enable": "false",
    "auto.leader.rebalance.enable": "false",
    "default.replication.factor": replicas,
    "min.insync.replicas": inSync,
    "offsets.topic.num.partitions": replicas,
    "offsets.topic.replication.factor": replicas,
    "transaction.state.log.num.partitions": replicas,
    "transaction.state.log.replication.factor": replicas,
    "transaction.state.log.min.isr": inSync,
    "group.initial.rebalance.delay.ms": "0",
    "group.min.session.timeout.ms": "500",
    "broker.heartbeat.interval.ms": "500",
    // A killed node may register again only after this long.
    "broker.session.timeout.ms": "5000",
    // The default is 128 MB of heap.
    "log.cleaner.dedupe.buffer.size": String(8 * 2 ** 20),
  };
}
