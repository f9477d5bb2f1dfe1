"""with-spark.py TRIPS OUT"""
import os
import sys

from pyspark.sql import SparkSession
from queries import QUERIES

file, out = sys.argv[1:]
os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
spark = (
    SparkSession.builder.master("local[*]")
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.driver.memory", "2g")
    .config("spark.ui.enabled", "false")
    .config("spark.sql.session.timeZone", "Europe/Madrid")
    # The default of 200 is meant for a cluster.
    .config("spark.sql.shuffle.partitions", os.cpu_count())
    .getOrCreate()
)
schema = """_id STRUCT<`$oid`: STRING>, unplug_hourTime TIMESTAMP, travel_time INT, idunplug_station INT,
            idplug_station INT, user_day_code STRING, user_type INT, ageRange INT"""
spark.read.json(file, schema).dropDuplicates(["_id"]).createTempView("published")
spark.sql(
    """
    CACHE TABLE trips AS
    SELECT unix_seconds(unplug_hourTime) AS start_s, start_s + greatest(travel_time, 0) AS end_s,
           travel_time AS duration, idunplug_station AS origin, idplug_station AS destination,
           nullif(user_day_code, '') AS code, user_type, if(user_type = 3, 0, ageRange) AS age_range,
           to_date(unplug_hourTime) AS date, hour(unplug_hourTime) AS hour,
           lower(date_format(unplug_hourTime, 'E')) AS weekday,
           if(weekday(unplug_hourTime) > 4, 'weekend', 'weekday') AS day_type,
           to_date(timestamp_seconds(end_s)) AS end_date
    FROM published
    """
)
for name, query in QUERIES:
    spark.sql(query).write.csv(f"{out}/{name}", header=True)
spark.stop()
