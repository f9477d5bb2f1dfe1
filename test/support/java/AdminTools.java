import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.kafka.common.utils.internals.Exit;
import org.apache.kafka.tools.AclCommand;
import org.apache.kafka.tools.TopicCommand;

/** Runs a file of calls to kafka-topics.sh and kafka-acls.sh in one JVM: one on each line, with tabs between words. */
public class AdminTools {
  public static void main(String[] args) throws Exception {
    Exit.setExitProcedure((code, message) -> {
      if (code != 0) Runtime.getRuntime().halt(code);
    });
    for (var line : Files.readAllLines(Path.of(args[0]))) {
      var words = line.split("\t");
      var arguments = Arrays.copyOfRange(words, 1, words.length);
      switch (words[0]) {
        case "kafka-topics.sh" -> TopicCommand.main(arguments);
        case "kafka-acls.sh" -> AclCommand.main(arguments);
        default -> throw new IllegalArgumentException(line);
      }
    }
  }
}
