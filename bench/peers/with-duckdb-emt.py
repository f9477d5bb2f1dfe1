"""with-duckdb-emt.py CSV OUT: trips in EMT's layout of 2022, in a month with no clock change."""
import sys

import duckdb
from queries import write_results

file, out = sys.argv[1:]
db = duckdb.connect()
db.execute("SET TimeZone = 'Europe/Madrid'")
db.execute(
    """
    CREATE TABLE trips AS
    WITH published AS MATERIALIZED (
        SELECT DISTINCT ON (idTrip) unlock_date AS wall, round(60 * trip_minutes)::INT AS duration,
               station_unlock AS origin, station_lock AS destination
        FROM read_csv(?, delim = ';', header = true) WHERE idTrip IS NOT NULL
    ), zone AS (SELECT (epoch(min(wall)::TIMESTAMPTZ) - epoch(min(wall)))::BIGINT AS behind_s FROM published)
    SELECT epoch(wall)::BIGINT + behind_s AS start_s, start_s + greatest(duration, 0) AS end_s, duration, origin,
           destination, NULL::VARCHAR AS code, 0 AS user_type, 0 AS age_range,
           wall::DATE AS date, hour(wall) AS hour, lower(strftime(wall, '%a')) AS weekday,
           if(isodow(wall) > 5, 'weekend', 'weekday') AS day_type,
           (wall + to_seconds(greatest(duration, 0)))::DATE AS end_date
    FROM published, zone
    """,
    [file],
)
write_results(db, out)
