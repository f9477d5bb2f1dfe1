"""make-csv.py emt|lyft TRIPS CSV: the trips of a JSON month, as EMT wrote them in 2022 or as Lyft writes them."""
import json
import random
import sys
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

layout, source, target = sys.argv[1:]
rng = random.Random(1)
MADRID = ZoneInfo("Europe/Madrid")
HEADERS = {
    "emt": "fecha;idTrip;idBike;fleet;trip_minutes;geolocation_unlock;address_unlock;unlock_date;locktype;unlocktype;"
    "geolocation_lock;address_lock;lock_date;station_unlock;dock_unlock;unlock_station_name;station_lock;dock_lock;"
    "lock_station_name\n",
    "lyft": "ride_id,rideable_type,started_at,ended_at,start_station_name,start_station_id,end_station_name,"
    "end_station_id,start_lat,start_lng,end_lat,end_lng,member_casual\n",
}


def place_of(station, north, east):
    """Each row has its own GPS fix, a few metres from the station."""
    return f"{north + station % 20 / 400 + rng.random() / 1e4:.7f}", f"{east + station // 20 / 300 + rng.random() / 1e4:.7f}"


def emt_row(number, trip, start, end):
    ends = [(trip["idunplug_station"], trip["idunplug_base"]), (trip["idplug_station"], trip["idplug_base"])]
    points = ["{{'type': 'Point', 'coordinates': [{1}, {0}]}}".format(*place_of(id, 40.4, -3.72)) for id, _ in ends]
    stations = ";".join(f"{id};{dock};{id} - Calle de la Estación {id}" for id, dock in ends)
    bike = rng.randrange(1, 8000)
    row = (
        f"{start.date()};{number:09}_{bike}_{end.isoformat('T', 'seconds')};{bike};1;{trip['travel_time'] / 60:.2f};{points[0]};;"
        f"{start.isoformat('T', 'seconds')};STATION;STATION;{points[1]};;{end.isoformat('T', 'seconds')};{stations}\n"
    )
    # EMT's files have a row of bare delimiters after each trip.
    return row + ";" * 18 + "\n"


def lyft_row(_, trip, start, end):
    ends = trip["idunplug_station"], trip["idplug_station"]
    times = ",".join(time.isoformat(" ", "milliseconds") for time in (start, end))
    stations = ",".join(f"Street {id} & Avenue {id % 12},{2000 + 3 * id}.{id % 19 + 1:02}" for id in ends)
    places = ",".join(",".join(place_of(id, 40.7, -74.0)) for id in ends)
    rider = "member" if trip["user_type"] == 1 else "casual"
    return f"{rng.getrandbits(64):016X},classic_bike,{times},{stations},{places},{rider}\n"


row_of = {"emt": emt_row, "lyft": lyft_row}[layout]
with open(source, encoding="latin1") as lines, open(target, "w", encoding="utf8") as out:
    out.write(HEADERS[layout])
    for number, trip in enumerate(map(json.loads, lines)):
        hour = datetime.fromisoformat(trip["unplug_hourTime"]).astimezone(MADRID).replace(tzinfo=None)
        start = hour + timedelta(seconds=3600 * rng.random())
        # The peers convert times with one offset, so no trip may last until the clocks change.
        trip["travel_time"] = min(max(trip["travel_time"], 1), 86_400)
        out.write(row_of(number, trip, start, start + timedelta(seconds=trip["travel_time"])))
