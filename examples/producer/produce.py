"""Publishes a plain trip CSV to a bicistream pipeline, with Confluent's client.

    python produce.py BROKERS NAME SCHEMAS trips.csv

SCHEMAS is the folder of the package's .avsc files. The trips must be in order of start, with offsets in their times.
"""
import csv
import io
import json
import sys
from datetime import datetime

from confluent_kafka import Producer
from fastavro import parse_schema, schemaless_writer
from fastavro.schema import fingerprint, to_parsing_canonical_form

brokers, name, schemas, path = sys.argv[1:]
topic = f"{name}.movements"
HOUR_MS = 3_600_000


def encoder(kind):
    """Avro's single-object encoding: two fixed bytes, the schema's fingerprint, and the value."""
    with open(f"{schemas}/{kind}.avsc") as file:
        schema = parse_schema(json.load(file))
    header = b"\xc3\x01" + bytes.fromhex(fingerprint(to_parsing_canonical_form(schema), "CRC-64-AVRO"))

    def encode(value):
        datum = io.BytesIO()
        schemaless_writer(datum, schema, value)
        return header + datum.getvalue()

    return encode


movement, tick = encoder("movement"), encoder("tick")

# Java's partitioner is the one that bicistream uses.
producer = Producer({"bootstrap.servers": brokers, "partitioner": "murmur2", "transactional.id": f"{name}.own"})
partitions = producer.list_topics(timeout=30).topics[topic].partitions
producer.init_transactions()


def send_tick(stream_ms, ended=False):
    """Says that every trip which starts before this time has been sent. Alerts wait for this."""
    # These are past trips, so the ticks name a replay. A producer of live trips leaves `replay` out.
    value = tick({"replay": "trips", "streamMs": stream_ms, "closesAll": True, "ended": ended})
    for partition in partitions:
        producer.produce(topic, value, "tick", partition)


def milliseconds(text):
    return round(datetime.fromisoformat(text).timestamp() * 1000)


def station(text):
    return int(text) if text.isdigit() else text


producer.begin_transaction()
hour = None
with open(path, newline="") as file:
    for row in csv.DictReader(file):
        start_ms = milliseconds(row["start"])
        if hour != start_ms // HOUR_MS:
            hour = start_ms // HOUR_MS
            send_tick(hour * HOUR_MS)
            producer.commit_transaction()
            producer.begin_transaction()
        trip = {
            "startMs": start_ms,
            "durationS": (milliseconds(row["end"]) - start_ms) // 1000,
            "origin": station(row["origin"]),
            "destination": station(row["destination"]),
            "userType": 0,
            "ageRange": 0,
        }
        producer.produce(topic, movement({**trip, "kind": "departure", "user": row.get("user")}), str(trip["origin"]))
        producer.produce(topic, movement({**trip, "kind": "arrival"}), str(trip["destination"]))

send_tick((hour + 1) * HOUR_MS, ended=True)
producer.commit_transaction()
