#!/usr/bin/env python3
"""Copies a plain trip CSV from standard input, and gives some of its trips an open row: open-trips.py [SEED]

Most open rows come at their trip's start, and are completed some rows later. Others never end, come after the row that
completes them, come twice, or leave the rider's details to the completing row.
"""
import csv, random, sys

chance = random.Random(int(sys.argv[1]) if len(sys.argv) > 1 else 1)
trips = csv.DictReader(sys.stdin)
columns = trips.fieldnames + ["id"] * ("id" not in trips.fieldnames)
placed = []
for number, trip in enumerate(trips):
    trip["id"] = trip.get("id") or f"trip-{number}"
    later = lambda: number + chance.uniform(0, chance.choice([50, 50, 5000]))
    opened = trip | {name: "" for name in ("end", "duration", "destination") if name in columns}
    bare = opened | {name: "" for name in ("user_type", "age_range") if name in columns}
    stories = {
        "ended at once": (50, [(number, trip)]),
        "completed later": (30, [(number, opened), (later(), trip)]),
        "never ended": (4, [(number, opened)]),
        "never ended, twice": (1, [(number, opened), (later(), opened)]),
        "completed first": (5, [(number, trip), (later(), opened)]),
        "opened twice": (4, [(number, opened), (later(), opened), (later(), trip)]),
        "completed twice": (3, [(number, opened), (later(), trip), (later(), trip)]),
        "details at the end": (3, [(number, bare), (later(), trip)]),
    }
    weights, rows = zip(*stories.values())
    placed += chance.choices(rows, weights)[0] if trip["origin"] else [(number, trip)]

out = csv.DictWriter(sys.stdout, columns, lineterminator="\n")
out.writeheader()
out.writerows(row for _, row in sorted(placed, key=lambda item: item[0]))
