import java.util.Map;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;

/** Refuses what Confluent Cloud refuses: small segments, and a topic's own compression. */
public class ManagedPolicy implements CreateTopicPolicy {
  private static final long LEAST_SEGMENT_BYTES = 52_428_800;

  public void validate(RequestMetadata topic) {
    if (topic.topic().startsWith("__")) return;
    if (topic.configs().containsKey("compression.type"))
      throw new PolicyViolationException("compression.type cannot be set");
    var segmentBytes = topic.configs().get("segment.bytes");
    if (segmentBytes != null && Long.parseLong(segmentBytes) < LEAST_SEGMENT_BYTES)
      throw new PolicyViolationException("segment.bytes must be at least " + LEAST_SEGMENT_BYTES);
  }

  public void configure(Map<String, ?> settings) {}

  public void close() {}
}
