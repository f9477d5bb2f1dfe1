import { type Alert, identityOf } from "../domain/alert.ts";
import type { StoredUnit } from "./store/store.ts";
import type { AlertChange } from "./totals.ts";

interface Stamped {
  readonly alert: Alert;
  /** The fold's version when the alert last changed. */
  readonly version: number;
  /** The versions at which it appeared and was withdrawn, in turns. */
  readonly turns: readonly number[];
}

/** Compared with an object with named fields, an array takes a third of the bytes and a third of the time to parse. */
type Row = [
  version: number,
  station: string,
  kind: Alert["kind"],
  startMs: number,
  endMs: number | null,
  state: Alert["state"] | "early",
  peak: number | null,
  minutes: number | null,
  firstPeak: number | null,
  ...turns: number[],
];
export type StoredAlerts = { readonly current: Row[]; readonly withdrawn: Row[] };

const BYTES_EACH = 250;

const areEqual = (a: Alert, b: Alert) =>
  a.state === b.state && a.endMs === b.endMs && a.peak === b.peak && a.minutes === b.minutes;

/**
 * The alerts that were found on one day, and the alerts that were withdrawn because of late data. Each alert has the
 * version at which it last changed, so a reader only needs to remember one version to learn what is new.
 */
export class AlertDay {
  readonly alerts: readonly Alert[];
  #byIdentity: Map<string, Alert> | undefined;

  private constructor(
    private readonly current: readonly Stamped[],
    private readonly withdrawn: readonly Stamped[],
  ) {
    this.alerts = current.map(({ alert }) => alert);
  }

  static load(stored: StoredAlerts | undefined): AlertDay {
    return new AlertDay(stored?.current.map(fromRow) ?? [], stored?.withdrawn.map(fromRow) ?? []);
  }

  get sizeBytes(): number {
    return BYTES_EACH * (1 + this.current.length + this.withdrawn.length);
  }

  save(): StoredUnit<StoredAlerts> {
    return { data: { current: this.current.map(toRow), withdrawn: this.withdrawn.map(toRow) }, blocks: [] };
  }

  /**
   * Returns a new `AlertDay` that holds these alerts. An old alert that is not among them is marked as withdrawn,
   * unless it began before `dayStartMs`. In that case the day on which it began withdraws it.
   */
  revised(alerts: readonly Alert[], version: number, dayStartMs: number): AlertDay {
    // On a live day most alerts are the same objects as last time. Matching them first avoids building their keys.
    const unmatched = new Map(this.current.map((stamped) => [stamped.alert, stamped]));
    const unchanged = alerts.map((alert) => {
      const known = unmatched.get(alert);
      unmatched.delete(alert);
      return known;
    });
    const before = new Map(Array.from(unmatched, ([alert, stamped]) => [identityOf(alert), stamped]));
    const withdrawn = new Map(this.withdrawn.map((stamped) => [identityOf(stamped.alert), stamped]));
    const match = (alert: Alert): Stamped => {
      const identity = identityOf(alert);
      const known = before.get(identity);
      const turns = known?.turns ?? [...(withdrawn.get(identity)?.turns ?? []), version];
      before.delete(identity);
      withdrawn.delete(identity);
      return { alert, version: known && areEqual(known.alert, alert) ? known.version : version, turns };
    };
    const current = alerts.map((alert, place) => unchanged[place] ?? match(alert));
    for (const [identity, { alert, turns }] of before)
      if (alert.startMs >= dayStartMs) withdrawn.set(identity, { alert, version, turns: [...turns, version] });
    return new AlertDay(current, [...withdrawn.values()]);
  }

  /** This day's alerts and those of the next day, all marked as changed. */
  with(next: AlertDay, version: number): AlertDay {
    const all = new Map<string, Stamped>();
    for (const { alert, turns } of [...this.current, ...next.current])
      all.set(identityOf(alert), { alert, version, turns: all.get(identityOf(alert))?.turns ?? turns });
    return new AlertDay([...all.values()], this.withdrawn);
  }

  find(station: string, kind: Alert["kind"], startMs: number): Alert | null {
    this.#byIdentity ??= new Map(this.alerts.map((alert) => [identityOf(alert), alert]));
    return this.#byIdentity.get(identityOf({ station, kind, startMs })) ?? null;
  }

  changesSince(since: number): AlertChange[] {
    const changes = (alerts: readonly Stamped[], withdrawn: boolean) =>
      alerts.flatMap(({ alert, version, turns }) =>
        version > since ? [{ alert, withdrawn, isNew: turns.filter((turn) => turn <= since).length % 2 === 0 }] : [],
      );
    return [...changes(this.withdrawn, true), ...changes(this.current, false)];
  }
}

function toRow({ version, alert, turns }: Stamped): Row {
  const { station, kind, startMs, endMs, state, peak, minutes, firstPeak } = alert;
  return [version, station, kind, startMs, endMs, alert.isEarly ? "early" : state, peak, minutes, firstPeak, ...turns];
}

function fromRow([version, station, kind, startMs, endMs, state, peak, minutes, firstPeak, ...turns]: Row): Stamped {
  const alert: Alert = {
    station,
    kind,
    startMs,
    endMs,
    state: state === "early" ? "open" : state,
    peak,
    firstPeak,
    minutes,
  };
  return { version, turns, alert: state === "early" ? { ...alert, isEarly: true } : alert };
}
