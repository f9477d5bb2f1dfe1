"""as-published.py RESULTS TOTALS: checks every hour of April 2020 against the published number of trips."""
import csv
import json
import sys
from collections import Counter
from datetime import datetime
from pathlib import Path

results, totals = map(Path, sys.argv[1:])


def per_hour(rows, column):
    counts = Counter()
    for row in rows:
        counts[datetime.fromisoformat(row["hour"].replace("Z", "+00:00"))] += float(row[column])
    return counts


ours = per_hour((row for day in results.glob("station-hours/*.csv") for row in csv.DictReader(day.open())), "departures")
published = per_hour((row for row in csv.DictReader(totals.open()) if row["hour"].startswith("2020-04")), "rides")
counted = json.loads((results / "summary.json").read_text())["counted"]
differing = sorted(hour for hour in ours.keys() | published.keys() if ours[hour] != published[hour])
print(f"         {counted} trips of the published 8285; {len(differing)} of {len(published)} hours differ", *differing[:3])
sys.exit(counted != 8285 or len(published) != 720 or bool(differing))
