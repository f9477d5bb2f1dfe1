"""registry.py PROJECT BROKERS REGISTRY: see ../check-registry, which starts the servers and makes the certificates."""

import base64, csv, glob, http.client, http.server, json, os, socket, ssl, subprocess, sys, threading, uuid
from datetime import datetime
from zoneinfo import ZoneInfo

from confluent_kafka import OFFSET_BEGINNING, Consumer, KafkaError, TopicPartition
from confluent_kafka.schema_registry import Schema, SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer
from confluent_kafka.serialization import MessageField, SerializationContext

project, brokers, origin = sys.argv[1:]
API, PASSWORD = "/apis/ccompat/v6", uuid.uuid4().hex
TOKEN = base64.b64encode(f"rider:{PASSWORD}".encode()).decode()
registry = SchemaRegistryClient({"url": origin + API})


class Gate(http.server.BaseHTTPRequestHandler):
    """Apicurio has no users of its own. This proxy adds TLS, client certificates and basic authentication."""

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        status, reply = 401, b"{}"
        if self.headers["Authorization"] == f"Basic {TOKEN}":
            behind = http.client.HTTPConnection(origin.removeprefix("http://"))
            behind.request("POST", self.path, body, {name: self.headers[name] for name in ["Content-Type", "Accept"]})
            response = behind.getresponse()
            status, reply = response.status, response.read()
        self.send_response(status)
        self.send_header("Content-Length", len(reply))
        self.end_headers()
        self.wfile.write(reply)

    def log_message(self, *_):
        pass


def open_gate():
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain("server.pem", "server.key")
    context.load_verify_locations("client.pem")
    context.verify_mode = ssl.CERT_REQUIRED
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Gate)
    server.socket = context.wrap_socket(server.socket, server_side=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return f"https://127.0.0.1:{server.server_port}{API}"


def bicistream(*arguments, password="", fails_with=None):
    command = [f"{project}/node_modules/.bin/bicistream", *arguments, "--log-level", "debug"]
    environment = {**os.environ, "BICISTREAM_SCHEMA_REGISTRY_PASSWORD": password}
    ended = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)
    assert ended.returncode == (1 if fails_with else 0) and (fails_with or "") in ended.stderr, ended.stderr
    assert PASSWORD not in ended.stderr and TOKEN not in ended.stderr, "a secret is in the log"


def last_values(topic):
    """Each key's last value, as Confluent's deserializer reads it, knowing nothing but the registry."""
    consumer = Consumer({"bootstrap.servers": brokers, "group.id": "check", "enable.auto.commit": False,
                         "enable.partition.eof": True, "fetch.wait.max.ms": 10})
    unread = set(consumer.list_topics(topic, timeout=60).topics[topic].partitions)
    assert unread, f"there is no topic {topic}"
    consumer.assign([TopicPartition(topic, partition, OFFSET_BEGINNING) for partition in unread])
    deserialize, context, values = AvroDeserializer(registry), SerializationContext(topic, MessageField.VALUE), {}
    while unread:
        message = consumer.poll(60)
        if not message.error():
            values[message.key()] = deserialize(message.value(), context)
        elif message.error().code() == KafkaError._PARTITION_EOF:
            unread.discard(message.partition())
    consumer.close()
    assert registry.get_versions(f"{topic}-value") == [1], "a topic has one record type"
    return [value for value in values.values() if value]


def compare(values, pattern, **renamed):
    """The values must be the files' rows. A cell with a time must equal both the timestamp and the local text."""
    rows = [row for path in glob.glob(pattern) for row in csv.DictReader(open(path))]
    assert rows, f"{pattern} has no rows"

    def cell(value, field):
        if f"{field}_local" not in value or value[field] is None:
            return "" if value[field] is None else str(value[field])
        local = datetime.fromisoformat(value[f"{field}_local"])
        assert value[field].timestamp() == local.replace(tzinfo=local.tzinfo or ZoneInfo("Europe/Madrid")).timestamp(), value
        return value[f"{field}_local"]

    assert all(isinstance(value["station"], str) for value in values)
    found = [[cell(value, renamed.get(column, column)) for column in rows[0]] for value in values]
    assert sorted(found) == sorted(list(row.values()) for row in rows), f"the topic differs from {pattern}"
    print(f"ok: Confluent's deserializer reads the {len(rows)} rows of {pattern}")


def compare_windows(name, out):
    windows = last_values(f"{name}.registry.windows")
    for size, column in [("hour", "hour"), ("day", "date")]:
        compare([one for one in windows if one["size"] == size], f"{out}/station-{size}s/*", **{column: "start"})


name = f"check-{uuid.uuid4().hex[:8]}"
kafka = ["--brokers", brokers, "--name", name, "--out", "results", "--alert-at", "3"]
bicistream("simulate", "simulated", "--days", "1", "--scale", "0.2")
bicistream("run", "simulated", *kafka, "--partitions", "2")

sink = ["sink", *kafka, "--until-done", "--schema-registry"]
gate = [open_gate(), "--schema-registry-username", "rider"]
gate += ["--schema-registry-cert", "client.pem", "--schema-registry-key", "client.key"]
trust = ["--schema-registry-ca", "server.pem"]
bicistream(*sink, *gate, password=PASSWORD, fails_with="SELF_SIGNED_CERT")
bicistream(*sink, *gate, *trust, password=f"{PASSWORD}x", fails_with="refused the username or the password")
with socket.socket() as closed:
    closed.bind(("127.0.0.1", 0))
    bicistream(*sink, f"http://rider:{PASSWORD}@127.0.0.1:{closed.getsockname()[1]}", fails_with="ECONNREFUSED")

subject = f"{name}.registry.stock-value"
registry.register_schema(subject, Schema(json.dumps({"type": "record", "name": "Other", "fields": []}), "AVRO"))
registry.set_compatibility(subject, "BACKWARD")
bicistream(*sink, origin + API, fails_with=f"refused the schema for the subject {subject}")
registry.delete_subject(subject)
print("ok: a registry that is not trusted, refuses the password, is down or refuses a schema gives a clear error")

bicistream(*sink, *gate, *trust, password=PASSWORD)
compare_windows(name, "results")
compare(last_values(f"{name}.registry.stock"), "results/stock-hours/*", hour="start")
alerts = last_values(f"{name}.registry.alerts")
compare([one for one in alerts if one["kind"] in ["deficit", "surplus"]], "results/alerts.csv")
compare([one for one in alerts if one["minutes"] is not None], "results/outages.csv",
        **{"from": "opened", "to": "cleared", "state": "kind"})

# Through the API, with ids of both kinds, in the night when the clocks go back.
with open("town.csv", "w") as town:
    town.write("start,end,origin,destination,user\n")
    for hour, (a, b) in enumerate([("JC105", "7"), ("7", "5329.10"), ("Ópera", "JC105")]):
        town.write(f"2019-10-27T0{hour}:10:00Z,2019-10-27T0{hour}:20:00Z,{a},{b},u{hour}\n")
options = {"out": os.path.abspath("town"), "system": "Town", "timeZone": "Europe/Madrid", "windows": ["60m/20m"],
           "kafka": {"brokers": [brokers], "name": f"{name}-town", "partitions": 1, "schemaRegistry": {"url": origin + API}}}
script = f'import {{ replay }} from "bicistream"; await replay([{json.dumps(os.path.abspath("town.csv"))}], {json.dumps(options)}).done'
subprocess.run(["node", "--input-type=module", "-e", script], cwd=project, check=True, timeout=300)
compare_windows(f"{name}-town", "town")
chosen = last_values(f"{name}-town.registry.chosen-windows")
compare([one for one in chosen if one["window"] == "60m-20m"], "town/windows/60m-20m/*")
assert {one["window"] for one in chosen} == {"60m-20m", "watermark"}
