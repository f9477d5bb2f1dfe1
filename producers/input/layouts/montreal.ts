import type { Layout } from "./layout.ts";
import { MONTREAL } from "./systems.ts";

/** Montréal since 2022. It gives no station ids, so the names are used as ids. Times are milliseconds since 1970. */
export const montreal: Layout = {
  holds: "trips",
  ids: "unknown",
  signs: ["STARTTIMEMS+STARTSTATIONNAME"],
  systems: [MONTREAL],
  columns: {
    start: ["STARTTIMEMS"],
    end: ["ENDTIMEMS"],
    origin: ["STARTSTATIONNAME"],
    destination: ["ENDSTATIONNAME"],
    origin_name: ["STARTSTATIONNAME"],
    destination_name: ["ENDSTATIONNAME"],
    origin_latitude: ["STARTSTATIONLATITUDE"],
    destination_latitude: ["ENDSTATIONLATITUDE"],
    origin_longitude: ["STARTSTATIONLONGITUDE"],
    destination_longitude: ["ENDSTATIONLONGITUDE"],
  },
};
