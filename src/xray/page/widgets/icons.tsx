import type { VNode } from "preact";

/** Strokes on a grid of 16. */
const ICONS = {
  close: "M4 4l8 8M12 4l-8 8",
  copy: "M5.5 5.5h8v8h-8zM3 10.5h-.5v-8h8V3",
  save: "M8 2v8M4.5 7L8 10.5 11.5 7M3 13.5h10",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  plus: "M3.5 8h9M8 3.5v9",
  minus: "M3.5 8h9",
  theme: "M13.5 9.5a5.7 5.7 0 1 1-7-7 4.7 4.7 0 0 0 7 7z",
  keys: "M1.5 4h13v8h-13zM4 6.7h.1M6.7 6.7h.1M9.3 6.7h.1M12 6.7h.1M5 9.5h6",
};

interface Props {
  readonly icon: keyof typeof ICONS;
  readonly label: string;
  readonly id?: string;
  onClick(): void;
}

export function IconButton({ icon, label, id, onClick }: Props): VNode {
  return (
    <button type="button" class="icon" id={id} title={label} aria-label={label} onClick={onClick}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={ICONS[icon]} />
      </svg>
    </button>
  );
}
