"""parquet.py (RESULTS ID_TYPE)...: every Parquet file of a result folder has the right types and its CSV files' rows."""

import csv, json, sys
from datetime import date, datetime
from pathlib import Path

import duckdb, pandas

TIMESTAMP = "TIMESTAMP WITH TIME ZONE"
# For each of DuckDB's types: how to read a CSV cell, and what pandas must make of the column.
TYPES = {
    TIMESTAMP: (lambda text: datetime.fromisoformat(text).timestamp(), "datetime64"),
    "DATE": (date.fromisoformat, "object"),
    "INTEGER": (int, "Int32"),
    "BIGINT": (int, "Int64"),
    "DOUBLE": (float, "float64"),
    "VARCHAR": (str, "str"),
}
WORDS = {"state", "weekday", "day_type", "dimension", "value", "direction", "name", "number", "district", "length"}


def wanted_type(dataset, column, id_type):
    is_table = dataset.startswith("tables/")
    if column in ["station", "origin", "destination", "from"]:
        return id_type
    if column in ["date", "day"]:
        return "DATE"
    if column in ["hour", "start"] and not is_table:
        return TIMESTAMP
    if column in WORDS or (dataset, column) == ("tables/months", "month"):
        return "VARCHAR"
    if column.startswith("mean_") or column in ["share", "latitude", "longitude"]:
        return "DOUBLE"
    return "BIGINT" if is_table else "INTEGER"


def check(out, dataset, id_type):
    is_table = dataset.startswith("tables/")
    csvs = [out / f"{dataset}.csv"] if is_table else sorted((out / dataset).iterdir())
    path = out / "parquet" / (f"{dataset}.parquet" if is_table else dataset)
    files = [path] if is_table else sorted(path.iterdir())
    assert is_table or [file.stem for file in files] == sorted({file.stem[:7] for file in csvs}), "a file a month"
    texts = [list(csv.reader(file.open(encoding="utf-8"))) for file in csvs]
    columns = texts[0][0]
    types = [wanted_type(dataset, column, id_type) for column in columns]
    readers = [TYPES[kind][0] for kind in types]
    wanted = [tuple(read(cell) if cell else None for read, cell in zip(readers, row)) for text in texts for row in text[1:]]

    table = duckdb.read_parquet([str(file) for file in files])
    assert list(zip(table.columns, map(str, table.types))) == list(zip(columns, types)), (path, table.columns, table.types)
    cells = [f'epoch("{column}")' if kind == TIMESTAMP else f'"{column}"' for column, kind in zip(columns, types)]
    assert table.select(", ".join(cells)).fetchall() == wanted, f"DuckDB reads other rows from {path}"

    frame = pandas.read_parquet(path)
    assert list(frame.columns) == columns
    for column, kind in zip(columns, types):
        assert str(frame[column].dtype).startswith(TYPES[kind][1]), (path, column, frame[column].dtype)
        if kind == TIMESTAMP:
            assert str(frame[column].dt.tz) == json.loads((out / "summary.json").read_text())["time_zone"]
            frame[column] = (frame[column] - pandas.Timestamp(0, tz="UTC")).dt.total_seconds()
    found = frame.astype(object).where(frame.notna(), None)
    assert list(found.itertuples(index=False, name=None)) == wanted, f"pandas reads other rows from {path}"
    return len(wanted)


for folder, id_type in zip(sys.argv[1::2], sys.argv[2::2]):
    out = Path(folder)
    datasets = [name for name in ["station-hours", "station-days", "stock-hours"] if (out / name).exists()]
    datasets += [f"tables/{file.stem}" for file in (out / "tables").iterdir()]
    datasets += [f"windows/{window.name}" for window in out.glob("windows/*")]
    rows = sum(check(out, dataset, id_type) for dataset in datasets)
    assert rows > 0
    print(f"ok: DuckDB and pandas read the {rows} rows of {len(datasets)} datasets in {out} as the CSV files have them")
