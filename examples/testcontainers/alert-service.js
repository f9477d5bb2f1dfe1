// The program under test. It opens a ticket for each station that loses too many bikes.
import { codecs } from "bicistream/codecs";
import { Kafka, logLevel } from "kafkajs";

export async function startAlertService({ brokers, topic }) {
  const tickets = new Map();
  const kafka = new Kafka({ brokers, logLevel: logLevel.NOTHING });
  const consumer = kafka.consumer({ groupId: `tickets-${topic}`, maxWaitTimeInMs: 200 });
  await consumer.subscribe({ topic, fromBeginning: true });
  await consumer.run({
    async eachMessage({ message }) {
      const alert = codecs.alerts.decode(message.value);
      if (alert === null) tickets.delete(String(message.key));
      else if (alert.kind === "deficit") tickets.set(String(message.key), alert.station);
    },
  });
  return { tickets, group: `tickets-${topic}`, stop: () => consumer.disconnect() };
}
