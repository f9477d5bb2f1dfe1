import re
from pathlib import Path

QUERIES = re.findall(r"^-- (\S+)\n(SELECT[^;]+);", Path(__file__).with_name("queries.sql").read_text(), re.M)


def write_results(db, out, queries=QUERIES):
    """Has DuckDB write each query's result into a folder of its name."""
    for name, query in queries:
        folder = Path(out, name)
        folder.mkdir(parents=True)
        db.sql(query).write_csv(str(folder / "all.csv"))


def load_trips(db, published, file):
    """Makes the table `trips` of what this SELECT reads from the file, with Madrid's dates and hours."""
    db.execute("SET TimeZone = 'Europe/Madrid'")
    # Time zones are DuckDB's slowest part, so each distinct hour is converted once.
    db.execute(
        f"""
        CREATE TABLE trips AS
        WITH published AS MATERIALIZED ({published}), hours AS MATERIALIZED (
            SELECT n, to_timestamp(n * 3600)::TIMESTAMP AS wall, wall::DATE AS date, hour(wall) AS hour,
                   lower(strftime(wall, '%a')) AS weekday, if(isodow(wall) > 5, 'weekend', 'weekday') AS day_type
            FROM (SELECT start_s // 3600 AS n FROM published UNION SELECT end_s // 3600 FROM published)
        )
        SELECT published.*, s.date, s.hour, s.weekday, s.day_type, e.date AS end_date
        FROM published JOIN hours s ON s.n = start_s // 3600 JOIN hours e ON e.n = end_s // 3600
        """,
        [file],
    )
