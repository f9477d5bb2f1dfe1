"""with-duckdb-stock.py SNAPSHOTS OUT: hours, outages and service of EMT's stock, in a month with no clock change."""
import sys

import duckdb
from queries import write_results

file, out = sys.argv[1:]
db = duckdb.connect()
db.execute("SET TimeZone = 'Europe/Madrid'")
db.execute(
    """
    CREATE TABLE readings AS
    WITH snapshots AS (
        SELECT epoch(date_trunc('second', _id)::TIMESTAMPTZ)::BIGINT AS time_s, _id::DATE AS date, unnest(stations) AS s
        FROM read_ndjson(?, columns = {_id: 'TIMESTAMP',
            stations: 'STRUCT(id INT, dock_bikes INT, free_bases INT, no_available INT, activate INT)[]'})
    ), states AS (
        SELECT DISTINCT time_s, date, s.id AS station, s.dock_bikes AS bikes, s.free_bases AS free_docks,
               CASE WHEN s.no_available <> 0 OR s.activate = 0 THEN 'closed' WHEN bikes = 0 THEN 'empty'
                    WHEN free_docks = 0 THEN 'full' ELSE 'ok' END AS state
        FROM snapshots
    )
    SELECT *, lead(time_s) OVER own AS next_s,
           coalesce(state <> lag(state) OVER own OR time_s - lag(time_s) OVER own > 10800, true) AS begins
    FROM states WINDOW own AS (PARTITION BY station ORDER BY time_s)
    """,
    [file],
)
db.execute(
    """
    CREATE TABLE outages AS
    WITH runs AS (
        SELECT station, state, min(time_s) AS from_s, max(time_s) AS last_s, arg_max_null(next_s, time_s) AS after_s
        FROM (SELECT *, sum(begins::INT) OVER (PARTITION BY station ORDER BY time_s) AS run FROM readings)
        WHERE state <> 'ok' GROUP BY station, state, run
    )
    SELECT station, from_s, state,
           if(coalesce(after_s, newest_s) - last_s > 10800, last_s, after_s) AS to_s,
           (coalesce(to_s, last_s) - from_s) // 60 AS minutes
    FROM runs, (SELECT max(time_s) AS newest_s FROM readings)
    """
)
QUERIES = {
    "stock-hours": """
        SELECT (time_s - time_s % 3600) * 1000 AS hour, station, bikes, free_docks, state,
               first(bikes) OVER (PARTITION BY station, date ORDER BY time_s) - bikes AS running_deficit
        FROM readings QUALIFY next_s IS NULL OR next_s // 3600 > time_s // 3600 ORDER BY 1, 2""",
    "outages": 'SELECT station, from_s * 1000 AS "from", state, to_s * 1000 AS "to", minutes FROM outages ORDER BY 1, 2',
    "tables/service": """
        SELECT station, observed_minutes, coalesce(sum(minutes) FILTER (state = 'empty'), 0) AS empty_minutes,
               coalesce(sum(minutes) FILTER (state = 'full'), 0) AS full_minutes,
               coalesce(sum(minutes) FILTER (state = 'closed'), 0) AS closed_minutes,
               count(*) FILTER (state IN ('empty', 'full')) AS outages
        FROM (SELECT station, coalesce(sum(next_s - time_s) FILTER (next_s - time_s <= 10800), 0) // 60 AS observed_minutes
              FROM readings GROUP BY station) LEFT JOIN outages USING (station)
        GROUP BY ALL ORDER BY 1""",
}
write_results(db, out, QUERIES.items())
