"""with-duckdb-lyft.py ZIP|CSV OUT: New York's trips, in a month with no clock change."""
import sys
import tempfile
import zipfile

import duckdb
from queries import write_results

file, out = sys.argv[1:]
db = duckdb.connect()
db.execute("SET TimeZone = 'America/New_York'")
# DuckDB reads no zip, so unpacking is part of its time, as it is of ours.
with tempfile.TemporaryDirectory() as unpacked:
    if file.endswith(".zip"):
        zipfile.ZipFile(file).extractall(unpacked)
        file = f"{unpacked}/*.csv"
    db.execute(
        """
        CREATE TABLE trips AS
        WITH published AS MATERIALIZED (
            SELECT DISTINCT ON (ride_id) date_trunc('second', started_at) AS wall,
                   date_diff('second', wall, date_trunc('second', ended_at)) AS duration,
                   start_station_id AS origin, end_station_id AS destination, member_casual
            FROM read_csv(?, types = {start_station_id: 'VARCHAR', end_station_id: 'VARCHAR', ride_id: 'VARCHAR'})
        ), zone AS (SELECT (epoch(min(wall)::TIMESTAMPTZ) - epoch(min(wall)))::BIGINT AS behind_s FROM published)
        SELECT epoch(wall)::BIGINT + behind_s AS start_s, start_s + greatest(duration, 0) AS end_s, duration, origin,
               destination, NULL::VARCHAR AS code, if(member_casual = 'member', 1, 2) AS user_type, 0 AS age_range,
               wall::DATE AS date, hour(wall) AS hour, lower(strftime(wall, '%a')) AS weekday,
               if(isodow(wall) > 5, 'weekend', 'weekday') AS day_type,
               (wall + to_seconds(greatest(duration, 0)))::DATE AS end_date
        FROM published, zone
        """,
        [file],
    )
write_results(db, out)
