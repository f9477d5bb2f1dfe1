/** The systems that the layouts refer to. A new layout may also declare its system in its own file. */
import type { KnownSystem } from "./layout.ts";

const system = (name: string, latitude: number, longitude: number, credit?: string): KnownSystem => ({
  name,
  centre: { latitude, longitude },
  credit,
});

export const NEW_YORK = system("Citi Bike", 40.73, -73.99);
export const CHICAGO = system("Divvy", 41.88, -87.64);
export const WASHINGTON = system("Capital Bikeshare", 38.9, -77.03);
export const BOSTON = system("Bluebikes", 42.36, -71.08);
export const BAY_AREA = system("Bay Wheels", 37.6, -122.2);
export const LONDON = system("Santander Cycles", 51.51, -0.12, "Powered by TfL Open Data");
export const OSLO = system("Oslo Bysykkel", 59.92, 10.75);
export const BERGEN = system("Bergen Bysykkel", 60.39, 5.32);
export const TRONDHEIM = system("Trondheim Bysykkel", 63.43, 10.4);
export const HELSINKI = system("Helsinki city bikes", 60.18, 24.93, "Data from HSL and City Bike Finland");
export const LOS_ANGELES = system("Metro Bike Share", 34.05, -118.25);
export const PHILADELPHIA = system("Indego", 39.95, -75.16);
export const TORONTO = system("Bike Share Toronto", 43.65, -79.38);
export const MONTREAL = system("BIXI Montréal", 45.52, -73.58);
