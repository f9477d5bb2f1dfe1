import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitionReassignment;
import org.apache.kafka.common.ElectionType;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.TopicPartitionInfo;

/** Hands each partition of a topic to another in-sync replica, and waits to see it lead. Arguments: brokers, topic. */
public class MoveLeaders {
  private static final int ATTEMPTS = 300;

  public static void main(String[] args) throws Exception {
    var topic = args[1];
    try (var admin = Admin.create(Map.<String, Object>of("bootstrap.servers", args[0]))) {
      var successors = new HashMap<Integer, Integer>();
      for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        var waiting = false;
        var orders = new HashMap<TopicPartition, Optional<NewPartitionReassignment>>();
        for (var info : admin.describeTopics(List.of(topic)).allTopicNames().get().get(topic).partitions()) {
          var successor = successors.computeIfAbsent(info.partition(), partition -> successor(info));
          if (successor != null && info.leader() != null && info.leader().id() == successor) continue;
          waiting = true;
          if (successor != null) orders.put(new TopicPartition(topic, info.partition()), preferring(successor, info));
        }
        if (!waiting) return;
        if (!orders.isEmpty()) {
          admin.alterPartitionReassignments(orders).all().get();
          admin.electLeaders(ElectionType.PREFERRED, orders.keySet()).partitions().get();
        }
        Thread.sleep(100);
      }
      throw new IllegalStateException("Not every leader of " + topic + " moved. Has each a second in-sync replica?");
    }
  }

  /** Null while no other replica is in sync, as just after a restart. */
  private static Integer successor(TopicPartitionInfo info) {
    var replicas = info.replicas();
    for (int step = 1; step < replicas.size(); step++) {
      var next = replicas.get((replicas.indexOf(info.leader()) + step) % replicas.size());
      if (info.isr().contains(next)) return next.id();
    }
    return null;
  }

  private static Optional<NewPartitionReassignment> preferring(int leader, TopicPartitionInfo info) {
    var order = new ArrayList<>(info.replicas().stream().map(Node::id).toList());
    Collections.rotate(order, -order.indexOf(leader));
    return Optional.of(new NewPartitionReassignment(order));
  }
}
