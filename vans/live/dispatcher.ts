import type { Log } from "../../common/log.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { systemOf } from "../../domain/settings.ts";
import { DEFAULT_TIME_ZONE } from "../../domain/zone.ts";
import { Board } from "../../monitor/view/board.ts";
import type { Totals } from "../../state/totals.ts";
import { shiftAt } from "../plan/van.ts";
import { Crew } from "./crew.ts";
import type { VanStore } from "./folder.ts";
import type { FleetView, VanView } from "./protocol.ts";
import { type FleetPlan, type MakeFleet, Network, noPlan, Rounds, Slices, servableAt } from "./rounds.ts";

const GLANCE_MS = 100;
/** New readings wait this many times as long as the last plan took. A driver's report starts a new plan at once. */
const REST_FACTOR = 3;
/** Without new data we still plan this often, because the stops' times pass and the readings grow old. */
const AGEING_MS = 30_000;
/** This key stores the system that was served last, so that its drivers can report while its feed is down. */
const LAST_SYSTEM = "system";

export interface DispatcherOptions {
  readonly vans: number;
  readonly capacity: number;
  readonly makeFleet: MakeFleet;
  readonly store: VanStore;
  readonly log: Log;
}

/** Follows the totals and the drivers, and keeps a plan for all vans. */
export class Dispatcher {
  readonly #stop = new AbortController();
  readonly #timer = setInterval(() => void this.#workIfDue(), GLANCE_MS);
  #system: { readonly name: string; readonly crew: Crew; readonly rounds: Rounds };
  #board: Board | null = null;
  /** The last plan, and the crew's revision for which it is valid. */
  #made: { readonly plan: FleetPlan; readonly revision: string } | null = null;
  #basis = "";
  #restsUntilMs = 0;
  #isWorking = false;

  constructor(readonly options: DispatcherOptions) {
    this.#system = this.#open(String(options.store.read(LAST_SYSTEM)?.data ?? ""));
  }

  get crew(): Crew {
    return this.#system.crew;
  }

  /** False on a first start, until the stream has named its system. */
  get hasSystem(): boolean {
    return this.#system.name !== "";
  }

  get nowMs(): number {
    return this.#board?.nowMs ?? Date.now();
  }

  get view(): FleetView {
    const { vans, capacity } = this.options;
    const totals = this.#board?.totals;
    return {
      state: this.#currentPlan?.state ?? "planning",
      trouble: this.#made?.plan.trouble ?? null,
      capacity,
      guessing: this.#system.rounds.isGuessing,
      replay: totals?.clock.now ? !totals.clock.live : false,
      simulated: totals?.simulated ?? false,
      timeZone: totals?.calendar.timeZone ?? DEFAULT_TIME_ZONE,
      opensMs: totals ? shiftAt(totals.calendar, this.nowMs).opensMs : null,
      vans: Array.from({ length: vans }, (_, index) => this.#viewOf(index + 1)),
    };
  }

  /** Each system has vans and rates of its own, so that a demo in the same folder leaves the real ones alone. */
  follow(totals: Totals): void {
    if (this.#board?.totals !== totals) this.#board = new Board(totals);
    const { id, timeZone } = systemOf(totals.settings);
    const name = JSON.stringify([id, timeZone, totals.simulated]);
    if (name === this.#system.name) return;
    this.options.store.write(LAST_SYSTEM, { data: name, blocks: [] });
    this.#system = this.#open(name);
    this.#made = null;
  }

  /** Gives the van's first planned stop to its driver, unless the driver has a stop or the plan may be out of date. */
  giveNext(number: number): void {
    const [plan, made, { crew }] = [this.#currentPlan, this.#made, this];
    const stop = plan?.stops[number - 1]?.[0];
    if (!made || !stop || plan?.state !== "working" || crew.van(number).heading || !this.#board) return;
    if (!servableAt(this.#board.totals, this.nowMs).readings.has(stop.station)) return;
    crew.give(number, stop);
    const stops = plan.stops.map((own, index) => (index === number - 1 ? own.slice(1) : own));
    this.#made = { plan: { ...plan, stops }, revision: crew.revision };
  }

  /** The bikes in the station's last reading. */
  bikesAt(id: string): number | null {
    return this.#board?.totals.stock.stations.find(({ station }) => station === id)?.reading?.bikes ?? null;
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#stop.abort();
    this.#system.rounds.keepRates();
  }

  get #currentPlan(): FleetPlan | null {
    return this.#made?.revision === this.crew.revision ? this.#made.plan : null;
  }

  #open(name: string) {
    const { store, makeFleet, log } = this.options;
    const rounds = new Rounds(store, `rates ${name}`, new Network(makeFleet, log), new Slices(this.#stop.signal));
    return { name, crew: new Crew(store, `vans ${name}`), rounds };
  }

  /** Until the next plan is ready, shows the last plan without the stops that the driver has finished or skipped. */
  #viewOf(number: number): VanView {
    const { crew, nowMs } = this;
    const { at, load, heading } = crew.van(number);
    const plan = this.#made?.plan;
    const overtaken = this.#currentPlan ? [] : [at?.station, ...crew.skippedBy(number, nowMs)];
    return {
      number,
      load,
      at: at ?? plan?.depot ?? null,
      heading,
      headingInDoubt: heading !== null && plan?.servable?.has(heading.station) === false,
      planned: plan?.stops[number - 1]?.filter(({ station }) => !overtaken.includes(station)) ?? [],
    };
  }

  async #workIfDue(): Promise<void> {
    const board = this.#board;
    if (this.#isWorking || !board || (this.#currentPlan && performance.now() < this.#restsUntilMs)) return;
    this.#isWorking = true;
    try {
      await this.#work(board);
    } catch (error) {
      if (!this.#stop.signal.aborted) this.#fail(error);
    } finally {
      this.#isWorking = false;
    }
  }

  async #work(board: Board): Promise<void> {
    const { crew, rounds } = this.#system;
    const { nowMs, totals } = board;
    if (nowMs === null) return;
    const basis = [totals.stock.version, totals.stations.size, Math.floor(nowMs / AGEING_MS)].join();
    if (this.#currentPlan && basis === this.#basis) return;
    const isBehind = await rounds.learn(board, nowMs);
    const [startMs, { revision }] = [performance.now(), crew];
    const plan = await rounds.plan(board, crew, board.nowMs ?? nowMs);
    // If a driver reported meanwhile, drop the plan: it could send a second van to the same bikes.
    if (crew !== this.crew || crew.revision !== revision) return;
    this.#made = { plan, revision };
    this.#basis = isBehind ? "" : basis;
    this.#restsUntilMs = isBehind ? 0 : performance.now() + REST_FACTOR * (performance.now() - startMs);
  }

  /** When planning fails, the stream is still counted and drivers keep their stops. */
  #fail(error: unknown): void {
    const trouble = error instanceof BicistreamError ? error.message : "Planning failed. See the server's log.";
    if (trouble !== this.#made?.plan.trouble) this.options.log.error({ err: error }, "The vans have no plan.");
    this.#made = { plan: noPlan("trouble", trouble), revision: this.crew.revision };
    this.#basis = "";
    this.#restsUntilMs = performance.now() + AGEING_MS;
  }
}
