/** The options of the commands that send vans. */

import * as value from "../../pipeline/options/values.ts";
import { DEFAULT_VAN_BIKES } from "../../vans/plan/van.ts";
import { DASHBOARD, option } from "./groups.ts";

export const FLEET = "Vans:";
const MOST_VANS = 200;
/** This is limited because the van policy tries every number of bikes at every station. */
const MOST_VAN_BIKES = 500;

const vans = (help: string) => option("--vans <n>", help, value.whole(1, MOST_VANS)).helpGroup(FLEET);
const van = () =>
  option("--van <bikes>", "bikes that a van holds", value.whole(1, MOST_VAN_BIKES), DEFAULT_VAN_BIKES).helpGroup(FLEET);
const roads = () => [
  option("--depot <id>", "station where the vans start (default: the most central)").helpGroup(FLEET),
  option("--distances <file>", "road distances from OSRM's table service, in place of straight lines").helpGroup(FLEET),
];

export const routes = () => [vans("also plan routes for this many vans"), ...roads()];

export const dispatch = (usualState = ".vans in the result folder") => [
  vans("plan stops for this many vans, with a page for each driver"),
  van(),
  ...roads(),
  option("--van-state <dir>", `folder of the vans' places and loads (default: ${usualState})`).helpGroup(FLEET),
  option(
    "--van-token-file <file>",
    "file with the token for drivers and for steering; or set BICISTREAM_VAN_TOKEN",
  ).helpGroup(DASHBOARD),
];

export const trial = () => [
  option("--split <date>", "first local date to score", value.date).makeOptionMandatory(),
  option("--to <date>", "last local date to score (default: the last with a trip)", value.date),
  option("--fill <share>", "share of each station's docks that hold a bike at the start", share, 0.5),
  option("--seed <n>", "random seed, to spread starts that are known only to the hour", value.whole(0), 1),
  option("--time-zone <zone>", "time zone of dates, hours and times with no offset (default: the stations')"),
  vans("score every fleet size up to this").makeOptionMandatory(),
  van(),
  ...roads(),
];

function share(text: string): number {
  const [, digits, percent] = /^(\d*[.,]?\d+) ?(%?)$/.exec(text.trim()) ?? [];
  const number = Number(digits?.replace(",", ".")) / (percent ? 100 : 1);
  if (number <= 1) return number;
  throw new value.WrongValue("Use a share from 0 to 1, such as 0.5.");
}
