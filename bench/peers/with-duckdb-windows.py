"""with-duckdb-windows.py CSV OUT: a plain table of trips in Madrid, with the windows 15m and 60m/5m."""
import sys

import duckdb
from queries import QUERIES, load_trips, write_results

file, out = sys.argv[1:]
db = duckdb.connect()
load_trips(
    db,
    """
    SELECT DISTINCT ON (id) epoch(start)::BIGINT AS start_s, epoch("end")::BIGINT - start_s AS duration,
           start_s + greatest(duration, 0) AS end_s, origin, destination, "user" AS code, user_type, age_range
    FROM read_csv(?, types = {start: 'TIMESTAMPTZ', "end": 'TIMESTAMPTZ', id: 'VARCHAR', "user": 'VARCHAR'})
    """,
    file,
)


def window(size, step):
    return f"""
    SELECT (second // {60 * step} - back) * {60_000 * step} AS start, station, sum(departs) AS departures,
           sum(1 - departs) AS arrivals, sum(2 * departs - 1) AS deficit,
           if(departures = 0, 0, nullif(count(DISTINCT code), 0)) AS unique_users
    FROM (SELECT start_s AS second, origin AS station, 1 AS departs, code FROM trips
          UNION ALL SELECT end_s, destination, 0, NULL FROM trips), range({size // step}) AS steps(back)
    GROUP BY 1, 2 ORDER BY 1, 2"""


write_results(db, out, [*QUERIES, ("windows/15m", window(15, 15)), ("windows/60m-5m", window(60, 5))])
