import java.io.IOException;
import java.io.OutputStream;
import java.util.stream.Stream;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.Utils;

/**
 * A Kafka node that halts when its standard input closes, so it cannot outlive a test run, even a killed one.
 * Arguments: the properties file, then options for formatting its storage.
 */
public class TetheredBroker {
  public static void main(String[] args) throws Exception {
    var tether = new Thread(TetheredBroker::haltWithParent);
    tether.setDaemon(true);
    tether.start();

    var format = Stream.concat(Stream.of("format", "--ignore-formatted", "--config"), Stream.of(args));
    StorageTool.execute(format.toArray(String[]::new), System.err);

    var server = new KafkaRaftServer(KafkaConfig.fromProps(Utils.loadProps(args[0]), false), Time.SYSTEM);
    try {
      server.startup();
    } catch (Throwable failure) {
      failure.printStackTrace();
      Runtime.getRuntime().halt(1);
    }
    Runtime.getRuntime().addShutdownHook(new Thread(server::shutdown));
    System.out.println("serving");
    server.awaitShutdown();
  }

  private static void haltWithParent() {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException brokenPipe) {
      // An error also means that the parent has ended.
    }
    Runtime.getRuntime().halt(1);
  }
}
