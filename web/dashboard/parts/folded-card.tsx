import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";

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
