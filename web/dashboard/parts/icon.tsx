const PATHS = {
  play: "M8 5l11 7-11 7z",
  pause: "M8 5v14M16 5v14",
  hourBack: "M15 6l-6 6 6 6",
  hourOn: "M9 6l6 6-6 6",
  dayBack: "M11 6l-6 6 6 6M19 6l-6 6 6 6",
  dayOn: "M13 6l6 6-6 6M5 6l6 6-6 6",
  close: "M6 6l12 12M18 6L6 18",
  moon: "M20 14.5A8 8 0 0 1 9.5 4 8 8 0 1 0 20 14.5z",
  sun: "M12 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM12 2v2M12 20v2M2 12h2M20 12h2M5 5l1.4 1.4M17.6 17.6L19 19M5 19l1.4-1.4M17.6 6.4L19 5",
};

interface IconButtonProps {
  readonly icon: keyof typeof PATHS;
  readonly label: string;
  readonly class?: string;
  onClick(): void;
}

export function IconButton({ icon, label, class: extra = "", onClick }: IconButtonProps) {
  return (
    <button type="button" class={`icon ${extra}`} aria-label={label} title={label} onClick={onClick}>
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <path d={PATHS[icon]} />
      </svg>
    </button>
  );
}
