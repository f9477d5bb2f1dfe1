import type { ComponentChildren } from "preact";
import { useScene } from "../state/scene.ts";

/** Opens a station's detail. */
export function StationButton(props: { id: string; class: string; children: ComponentChildren }) {
  const { address, go } = useScene();
  return (
    <button
      type="button"
      class={props.class}
      aria-current={address.station === props.id}
      onClick={() => go({ station: props.id })}
    >
      {props.children}
    </button>
  );
}
