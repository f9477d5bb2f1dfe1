import re
from pathlib import Path

QUERIES = re.findall(r"^-- (\S+)\n(SELECT[^;]+);", Path(__file__).with_name("queries.sql").read_text(), re.M)


def write_results(db, out, queries=QUERIES):
    """Has DuckDB write each query's result into a folder of its name."""
    for name, query in queries:
        folder = Path(out, name)
        folder.mkdir(parents=True)
        db.sql(query).write_csv(str(folder / "all.csv"))
