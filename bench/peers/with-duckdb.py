"""with-duckdb.py TRIPS OUT"""
import sys

import duckdb
from queries import load_trips, write_results

file, out = sys.argv[1:]
db = duckdb.connect()
load_trips(
    db,
    """
    SELECT DISTINCT ON (_id."$oid")
           epoch(unplug_hourTime)::BIGINT AS start_s, start_s + greatest(travel_time, 0) AS end_s,
           travel_time AS duration, idunplug_station AS origin, idplug_station AS destination,
           nullif(user_day_code, '') AS code, user_type, if(user_type = 3, 0, ageRange) AS age_range
    FROM read_ndjson(?, columns = {
        _id: 'STRUCT("$oid" VARCHAR)', unplug_hourTime: 'TIMESTAMPTZ', travel_time: 'INT', idunplug_station: 'INT',
        idplug_station: 'INT', user_day_code: 'VARCHAR', user_type: 'INT', ageRange: 'INT'})
    """,
    file,
)
write_results(db, out)
