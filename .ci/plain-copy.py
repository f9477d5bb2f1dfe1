"""Rewrites a month in Lyft's or Oslo's layout as a plain trip CSV. It shares no code with bicistream's readers.

Usage: plain-copy.py FILE > plain.csv
"""
import csv
import gzip
import io
import sys
import zipfile
from datetime import datetime, timedelta


def text_of(path):
    if path.endswith(".gz"):
        return gzip.open(path, "rt", encoding="utf-8-sig", newline="")
    archive = zipfile.ZipFile(path)
    [member] = [name for name in archive.namelist() if name.endswith(".csv") and not name.startswith("__MACOSX")]
    return io.TextIOWrapper(archive.open(member), encoding="utf-8-sig", newline="")


def end_of(row):
    """If a file has durations, they are what counts. The plain layout has none, so we move the trip's end instead."""
    if "duration" not in row:
        return row["ended_at"]
    return (datetime.fromisoformat(row["started_at"]) + timedelta(seconds=int(row["duration"]))).isoformat()


out = csv.writer(sys.stdout, lineterminator="\n")
out.writerow(["start", "end", "origin", "destination", "id", "user_type"])
for row in csv.DictReader(text_of(sys.argv[1])):
    user_type = {"member": 1, "casual": 2}.get(row.get("member_casual"), 0)
    out.writerow([row["started_at"], end_of(row), row["start_station_id"], row["end_station_id"], row.get("ride_id"), user_type])
