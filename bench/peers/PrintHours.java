import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;

/** Prints the last counts of each station-hour that HourlyCounts wrote, as CSV. Not timed. Arguments: brokers, name. */
public class PrintHours {
  public static void main(String[] args) {
    Map<String, Object> settings = Map.of("bootstrap.servers", args[0], "isolation.level", "read_committed");
    var hours = new HashMap<String, String>();
    try (var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), new StringDeserializer())) {
      var topic = args[1] + ".hours";
      var partitions = consumer.partitionsFor(topic).stream().map(p -> new TopicPartition(topic, p.partition())).toList();
      consumer.assign(partitions);
      consumer.seekToBeginning(partitions);
      var ends = consumer.endOffsets(partitions);
      while (partitions.stream().anyMatch(p -> consumer.position(p) < ends.get(p))) {
        consumer.poll(Duration.ofMillis(200)).forEach(record -> hours.put(record.key(), record.value()));
      }
    }
    var csv = new StringBuilder("hour,station,departures,arrivals\n");
    hours.forEach((key, counts) -> csv.append(key).append(',').append(counts).append('\n'));
    System.out.print(csv);
  }
}
