import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.state.Stores;

/**
 * A transactional producer beside exactly-once Kafka Streams, in one JVM: departures and arrivals per station-hour,
 * into the topic NAME.hours. Arguments: trips file, brokers, name, state folder.
 */
public class HourlyCounts {
  private static final Duration HOUR = Duration.ofHours(1);
  /** Streams drops what comes later than this, and real trips last up to 88 days. */
  private static final Duration GRACE = Duration.ofDays(400);

  record Movement(long atMs, boolean departs) {}

  record Counts(int departures, int arrivals) {
    Counts plus(Movement movement) {
      return movement.departs ? new Counts(departures + 1, arrivals) : new Counts(departures, arrivals + 1);
    }
  }

  private static final Serde<Movement> MOVEMENT =
      Serdes.serdeFrom(
          (topic, m) -> ByteBuffer.allocate(9).putLong(m.atMs).put((byte) (m.departs ? 1 : 0)).array(),
          (topic, bytes) -> new Movement(ByteBuffer.wrap(bytes).getLong(), bytes[8] == 1));
  private static final Serde<Counts> COUNTS =
      Serdes.serdeFrom(
          (topic, c) -> ByteBuffer.allocate(8).putInt(c.departures).putInt(c.arrivals).array(),
          (topic, bytes) -> new Counts(ByteBuffer.wrap(bytes).getInt(0), ByteBuffer.wrap(bytes).getInt(4)));

  public static void main(String[] args) throws Exception {
    String file = args[0], brokers = args[1], name = args[2];
    try (var admin = Admin.create(Map.<String, Object>of("bootstrap.servers", brokers))) {
      admin.createTopics(List.of(topic(name + ".movements"), topic(name + ".hours"))).all().get();
    }
    var settings =
        Map.of(
            "bootstrap.servers", brokers,
            "application.id", name,
            "state.dir", args[3],
            "processing.guarantee", "exactly_once_v2",
            "commit.interval.ms", 1000,
            "statestore.cache.max.bytes", 64 << 20);
    var counted = new AtomicLong();
    try (var streams = new KafkaStreams(topology(name, counted).build(), new StreamsConfig(settings))) {
      streams.start();
      var sent = produce(new File(file), brokers, name);
      while (counted.get() < sent) {
        if (!streams.state().isRunningOrRebalancing()) throw new IllegalStateException("Streams has stopped");
        Thread.sleep(10);
      }
    }
  }

  private static NewTopic topic(String name) {
    return new NewTopic(name, 6, (short) 1).configs(Map.of("retention.ms", "-1"));
  }

  private static StreamsBuilder topology(String name, AtomicLong counted) {
    var builder = new StreamsBuilder();
    var byEventTime =
        Consumed.with(Serdes.String(), MOVEMENT).withTimestampExtractor((r, last) -> ((Movement) r.value()).atMs);
    var store = Stores.inMemoryWindowStore("hours", GRACE.plus(HOUR), HOUR, false);
    builder.stream(name + ".movements", byEventTime)
        .peek((station, movement) -> counted.incrementAndGet())
        .groupByKey()
        .windowedBy(TimeWindows.ofSizeAndGrace(HOUR, GRACE))
        .aggregate(
            () -> new Counts(0, 0),
            (station, movement, counts) -> counts.plus(movement),
            Materialized.<String, Counts>as(store).withKeySerde(Serdes.String()).withValueSerde(COUNTS))
        .toStream()
        .map((hour, c) -> KeyValue.pair(hour.window().start() + "," + hour.key(), c.departures + "," + c.arrivals))
        .to(name + ".hours", Produced.with(Serdes.String(), Serdes.String()));
    return builder;
  }

  private static long produce(File file, String brokers, String name) throws IOException {
    Map<String, Object> settings =
        Map.of("bootstrap.servers", brokers, "transactional.id", name, "batch.size", 256 << 10, "linger.ms", 20);
    var topic = name + ".movements";
    var seen = new HashSet<String>();
    var starts = new HashMap<String, Long>();
    try (var producer = new KafkaProducer<>(settings, new StringSerializer(), MOVEMENT.serializer());
        var trips = new ObjectMapper().readerFor(JsonNode.class).<JsonNode>readValues(file)) {
      producer.initTransactions();
      producer.beginTransaction();
      while (trips.hasNext()) {
        var trip = trips.next();
        if (!seen.add(trip.get("_id").get("$oid").asText())) continue;
        long startMs = starts.computeIfAbsent(trip.get("unplug_hourTime").asText(), t -> Instant.parse(t).toEpochMilli());
        long endMs = startMs + Math.max(0, trip.get("travel_time").asLong()) * 1000;
        producer.send(new ProducerRecord<>(topic, trip.get("idunplug_station").asText(), new Movement(startMs, true)));
        producer.send(new ProducerRecord<>(topic, trip.get("idplug_station").asText(), new Movement(endMs, false)));
        // Streams reads only what is committed, and should work while the producer does.
        if (seen.size() % 25_000 == 0) {
          producer.commitTransaction();
          producer.beginTransaction();
        }
      }
      producer.commitTransaction();
    }
    return 2L * seen.size();
  }
}
