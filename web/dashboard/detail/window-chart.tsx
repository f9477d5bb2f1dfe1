import { useCallback, useState } from "preact/hooks";
import type { ChosenWindow } from "../../../domain/window.ts";
import type { EndedWindow, StationDetail } from "../../../monitor/protocol.ts";
import { format } from "../../language.ts";
import { Chart } from "../../shared/chart/chart.tsx";
import { useScene } from "../state/scene.ts";
import { periodText, t, windowText } from "../words.ts";
import { byWindow, dayChart } from "./chart-options.ts";

/** The chosen window through the station's day. */
export function WindowChart({ detail, window }: { detail: StationDetail; window: ChosenWindow }) {
  const { times } = useScene();
  const ended = detail.windows.find(({ name }) => name === window.name)?.ended ?? [];
  const option = useCallback(
    (widthPx: number) => dayChart(byWindow(ended, window, detail, times, widthPx), detail, times),
    [detail, window.name, times],
  );
  if (ended.length === 0) return null;
  const title = t("window.chart", { window: windowText(window) });
  return (
    <>
      <div>
        <h3>
          {title}
          <small>
            <i class="dot short-2" /> {t("window.lostKey")} <i class="dot over-2" /> {t("window.gainedKey")}
          </small>
        </h3>
        <Chart label={title} heightPx={118} option={option} />
      </div>
      <WindowTable ended={ended} sizeMs={window.sizeMs} />
    </>
  );
}

/** The chart's figures, newest first. A day has up to 1,440 windows, so they are drawn only while the table is open. */
function WindowTable({ ended, sizeMs }: { ended: readonly EndedWindow[]; sizeMs: number }) {
  const scene = useScene();
  const [isOpen, setOpen] = useState(false);
  return (
    <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>{t("window.table")}</summary>
      {isOpen && (
        <table aria-label={t("window.table")}>
          <thead>
            <tr>
              <th>{t("window.choose")}</th>
              <th>{t("label.departures")}</th>
              <th>{t("label.arrivals")}</th>
              <th>{t("state.deficit")}</th>
            </tr>
          </thead>
          <tbody>
            {ended.toReversed().map(({ endMs, departures, arrivals }) => (
              <tr key={endMs}>
                <th>{periodText({ startMs: endMs - sizeMs, endMs }, scene)}</th>
                <td>{departures}</td>
                <td>{arrivals}</td>
                <td>{format.signed(departures - arrivals)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </details>
  );
}
