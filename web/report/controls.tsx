import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import { format } from "../language.ts";

interface PickerProps<Value> {
  readonly label: string;
  readonly options: readonly Value[];
  readonly value: Value;
  readonly nameOf: (value: Value) => string;
  readonly onPick: (value: Value) => void;
}

export function Picker<Value>({ label, options, value, nameOf, onPick }: PickerProps<Value>) {
  const id = useId();
  return (
    <div class="picker">
      <label for={id}>{label}</label>
      <select
        id={id}
        value={options.indexOf(value)}
        onChange={(event) => onPick(options[event.currentTarget.selectedIndex]!)}
      >
        {options.map((option, index) => (
          <option key={index} value={index}>
            {nameOf(option)}
          </option>
        ))}
      </select>
    </div>
  );
}

interface CardProps {
  readonly title: string;
  /** What the figure means, or what it cannot tell. */
  readonly note?: string | false;
  readonly children?: ComponentChildren;
}

export const Card = ({ title, note, children }: CardProps) => (
  <div class="card">
    <h3>{title}</h3>
    {note && <p class="note">{note}</p>}
    {children}
  </div>
);

export const Nothing = ({ children }: { children: ComponentChildren }) => <p class="nothing">{children}</p>;

interface BarsProps {
  /** Sorted with the largest first. */
  readonly rows: readonly (readonly [name: string, value: number])[];
  readonly write?: (value: number) => string;
}

export const Bars = ({ rows, write = format.amount }: BarsProps) => (
  <ol>
    {rows.map(([name, value], at) => (
      <li key={at} style={{ "--share": `${(100 * value) / (rows[0]?.[1] ?? value)}%` }}>
        <span>{name}</span> <b>{write(value)}</b>
      </li>
    ))}
  </ol>
);

const collator = new Intl.Collator("es", { numeric: true });

/** Sorts in Spanish alphabetical order, with numbers by value: Station 9 comes before Station 10. */
export const alphabetical = <Value,>(values: Iterable<Value>, nameOf: (value: Value) => string): Value[] =>
  // Each name is made once. A large city has thousands, and each is a formatted message.
  Array.from(new Set(values), (value) => ({ value, name: nameOf(value) }))
    .sort((a, b) => collator.compare(a.name, b.name))
    .map(({ value }) => value);
