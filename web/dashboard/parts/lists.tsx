/** What the dashboard's lists are made of. */
import type { ComponentChild, ComponentChildren } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { useScene } from "../state/scene.ts";
import { t } from "../words.ts";

/** A big city has hundreds of rows, and a fast replay redraws them several times a second. No screen fits more. */
const MOST_DRAWN = 40;
/** Must match lists.css. */
const BUTTON_HEIGHT = 28;

/** A list that shows only the rows that fit completely, with a button for the rest. After a click on it, it scrolls. */
export function WholeRows<Item>({
  items,
  row,
}: {
  items: readonly Item[];
  row(item: Item, index: number): ComponentChild;
}) {
  const list = useRef<HTMLOListElement>(null);
  const [fitting, setFitting] = useState(MOST_DRAWN);
  const [isOpen, setOpen] = useState(false);
  const shown = isOpen ? items.length : Math.min(fitting, items.length);

  // Rows that do not fit are hidden but keep their room, so that hiding them cannot change what we measure.
  useLayoutEffect(() => {
    const element = list.current;
    if (!element || isOpen) return;
    const measure = () => setFitting(countFitting(element, items.length));
    measure();
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    return () => observer.disconnect();
  }, [items, isOpen]);

  // The button has disappeared, so the focus moves to the first of the rows that were hidden.
  useLayoutEffect(() => {
    if (isOpen) list.current?.children[fitting]?.querySelector("button")?.focus();
  }, [isOpen]);

  return (
    <div class={isOpen ? "whole-rows scrolls" : "whole-rows"}>
      <ol ref={list}>
        {items.slice(0, isOpen ? undefined : MOST_DRAWN).map((item, index) => (
          // Keyed by rank, so that focus and clicks survive a fast replay's reshuffling.
          <li key={index} class={index < shown ? undefined : "beyond"}>
            {row(item, index)}
          </li>
        ))}
      </ol>
      {shown < items.length && (
        <button type="button" class="row more" onClick={() => setOpen(true)}>
          {t("showMore", { count: items.length - shown })}
        </button>
      )}
    </div>
  );
}

function countFitting(list: HTMLElement, count: number): number {
  const { bottom } = list.getBoundingClientRect();
  const ends = Array.from(list.children, (row) => row.getBoundingClientRect().bottom);
  const above = (limit: number) => ends.filter((end) => end <= limit + 1).length;
  return above(bottom) === count ? count : above(bottom - BUTTON_HEIGHT);
}

/**
 * A card for a list that needs no van. It takes one line until it is opened, which leaves room for the urgent lists.
 */
export function FoldedCard({ title, note, children }: { title: string; note: string; children: ComponentChildren }) {
  const [isOpen, setOpen] = useState(false);
  return (
    <section class="card folded" aria-label={title}>
      <h2>
        <button type="button" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          {title}
        </button>
        <small>{note}</small>
      </h2>
      {isOpen && children}
    </section>
  );
}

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

export const Card = (props: { class: string; title: string; note: string; children: ComponentChildren }) => (
  <section class={`card ${props.class}`} aria-label={props.title}>
    <h2>
      {props.title}
      <small>{props.note}</small>
    </h2>
    {props.children}
  </section>
);
