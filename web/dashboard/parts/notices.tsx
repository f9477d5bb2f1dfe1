import { useScene } from "../state/scene.ts";
import { durationText } from "../times.ts";

/** Every reason not to trust what the page shows. */
export function Notices() {
  const { lost, clock, view, atMs, byStock, times } = useScene();
  return (
    <div class="notices" role="status">
      {lost && <p class="notice">The server does not answer, so this page is not current. Reconnecting…</p>}
      {!lost && clock.trouble && <p class="notice">This page is not being updated. {clock.trouble}</p>}
      {clock.phase === "live" && view.deficitFrom === "stock" && view.newestReadingMs === null && (
        <p class="notice">The feed has given no reading yet.</p>
      )}
      {byStock && view.stale && (
        <p class="notice">
          The data is stale: no station has reported since {times.near(view.newestReadingMs!, atMs)},{" "}
          {durationText(atMs - view.newestReadingMs!)} ago. Open alerts stay open.
        </p>
      )}
    </div>
  );
}
