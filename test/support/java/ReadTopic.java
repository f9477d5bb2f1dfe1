import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.message.BinaryMessageDecoder;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.internals.BuiltInPartitioner;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Prints a topic's committed records as JSON Lines, knowing only the .avsc files. Arguments: brokers, topic, folder. */
public class ReadTopic {
  public static void main(String[] args) throws IOException {
    var decoder = decoder(Path.of(args[2]));
    Map<String, Object> settings =
        Map.of(
            "bootstrap.servers", args[0],
            "isolation.level", "read_committed",
            "allow.auto.create.topics", false,
            "max.poll.records", 10_000);
    try (var consumer = new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        var out = new BufferedWriter(new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), UTF_8))) {
      var partitions =
          consumer.partitionsFor(args[1]).stream().map(p -> new TopicPartition(p.topic(), p.partition())).toList();
      if (partitions.isEmpty()) throw new IllegalArgumentException("There is no topic " + args[1]);
      consumer.assign(partitions);
      consumer.seekToBeginning(partitions);
      var ends = consumer.endOffsets(partitions);
      while (partitions.stream().anyMatch(p -> consumer.position(p) < ends.get(p))) {
        for (var record : consumer.poll(Duration.ofMillis(200))) {
          out.write(json(record, record.value() == null ? null : decoder.decode(record.value()), partitions.size()));
        }
      }
    }
  }

  private static BinaryMessageDecoder<GenericRecord> decoder(Path folder) throws IOException {
    var decoder = new BinaryMessageDecoder<GenericRecord>(GenericData.get(), null);
    try (var files = Files.newDirectoryStream(folder, "*.avsc")) {
      // A new parser each time, so that a file which leans on another's types fails.
      for (var file : files) decoder.addSchema(new Schema.Parser().parse(file.toFile()));
    }
    return decoder;
  }

  private static String json(ConsumerRecord<byte[], byte[]> record, GenericRecord value, int partitions) {
    var avro = GenericData.get();
    var key = record.key();
    return "{\"partition\":" + record.partition()
        + ",\"offset\":" + record.offset()
        + ",\"key\":" + avro.toString(key == null ? null : new String(key, UTF_8))
        + ",\"schema\":" + avro.toString(value == null ? null : value.getSchema().getName())
        + ",\"value\":" + avro.toString(value)
        + ",\"javaPartition\":" + (key == null ? null : BuiltInPartitioner.partitionForKey(key, partitions))
        + "}\n";
  }
}
