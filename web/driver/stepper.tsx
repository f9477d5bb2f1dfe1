import { t } from "../dashboard/van-words.ts";

interface StepperProps {
  readonly label: string;
  readonly value: number;
  readonly most: number;
  onChange(value: number): void;
}

/** A count from 0 up, with buttons large enough for a glove. */
export function Stepper({ label, value, most, onChange }: StepperProps) {
  return (
    <fieldset class="stepper" aria-label={label}>
      <span>{label}</span>
      <button type="button" aria-label={t("count.fewer")} disabled={value <= 0} onClick={() => onChange(value - 1)}>
        −
      </button>
      <output>{value}</output>
      <button type="button" aria-label={t("count.more")} disabled={value >= most} onClick={() => onChange(value + 1)}>
        +
      </button>
    </fieldset>
  );
}
