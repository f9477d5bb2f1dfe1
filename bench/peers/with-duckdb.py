"""with-duckdb.py TRIPS OUT"""
import sys

import duckdb
from queries import write_results

file, out = sys.argv[1:]
db = duckdb.connect()
db.execute("SET TimeZone = 'Europe/Madrid'")
# Time zones are DuckDB's slowest part, so each distinct hour is converted once.
db.execute(
    """
    CREATE TABLE trips AS
    WITH published AS MATERIALIZED (
        SELECT DISTINCT ON (_id."$oid")
               epoch(unplug_hourTime)::BIGINT AS start_s, start_s + greatest(travel_time, 0) AS end_s,
               travel_time AS duration, idunplug_station AS origin, idplug_station AS destination,
               nullif(user_day_code, '') AS code, user_type, ageRange AS age_range
        FROM read_ndjson(?, columns = {
            _id: 'STRUCT("$oid" VARCHAR)', unplug_hourTime: 'TIMESTAMPTZ', travel_time: 'INT', idunplug_station: 'INT',
            idplug_station: 'INT', user_day_code: 'VARCHAR', user_type: 'INT', ageRange: 'INT'})
    ), hours AS MATERIALIZED (
        SELECT n, to_timestamp(n * 3600)::TIMESTAMP AS wall, wall::DATE AS date, hour(wall) AS hour,
               lower(strftime(wall, '%a')) AS weekday, if(isodow(wall) > 5, 'weekend', 'weekday') AS day_type
        FROM (SELECT start_s // 3600 AS n FROM published UNION SELECT end_s // 3600 FROM published)
    )
    SELECT published.*, s.date, s.hour, s.weekday, s.day_type, e.date AS end_date
    FROM published JOIN hours s ON s.n = start_s // 3600 JOIN hours e ON e.n = end_s // 3600
    """,
    [file],
)
write_results(db, out)
