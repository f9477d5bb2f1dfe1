"""make-new-york.py TRIPS ZIP: a simulated month in Lyft's layout, with 2,200 text ids and five shuffled members."""
import io
import random
import sys
import zipfile
from datetime import datetime, timedelta

trips, path = int(sys.argv[1]), sys.argv[2]
MEMBERS, STATIONS, DAYS = 5, 2200, 30
rng = random.Random(1)
stations = [
    (f"Street {n} & Avenue {n % 12},{2000 + 3 * n}.{n % 19 + 1:02}", f"{40.65 + rng.random() / 5:.6f},{-74.02 + rng.random() / 8:.6f}")
    for n in range(STATIONS)
]
first = datetime(2024, 9, 1)
HEADER = (
    "ride_id,rideable_type,started_at,ended_at,start_station_name,start_station_id,end_station_name,end_station_id,"
    "start_lat,start_lng,end_lat,end_lng,member_casual\n"
)

with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
    for member in range(1, MEMBERS + 1):
        with io.TextIOWrapper(archive.open(f"simulated_{member}.csv", "w"), newline="") as out:
            out.write(HEADER)
            for _ in range(trips // MEMBERS):
                start = first + timedelta(days=rng.randrange(DAYS), hours=rng.triangular(0, 24, 17))
                end = start + timedelta(seconds=60 + rng.expovariate(1 / 700))
                times = ",".join(time.isoformat(" ", "milliseconds") for time in (start, end))
                at = int(STATIONS * rng.random() ** 2)
                origin, destination = stations[at], stations[(at + int(rng.gauss(0, 60))) % STATIONS]
                rider = "member" if rng.random() < 0.8 else "casual"
                ends = f"{origin[0]},{destination[0]},{origin[1]},{destination[1]}"
                out.write(f"{rng.getrandbits(64):016X},classic_bike,{times},{ends},{rider}\n")
