import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

const ROW_HEIGHT = 20;
const PAGE_ROWS = 15;

interface Props {
  readonly id: string;
  readonly label: string;
  readonly count: number;
  /** The row that the keys move from. It is kept in view. */
  readonly active: number;
  /** When this changes, the list starts from its top. */
  readonly subject: unknown;
  /** Rows to draw beyond each edge. The browser's own selection reaches only rows that are drawn. */
  readonly margin?: number;
  classOf?(index: number): string;
  renderRow(index: number): ComponentChildren;
  onMove(index: number): void;
  onClick?(index: number, event: MouseEvent): void;
  /** Enter, or a double click. */
  onOpen?(): void;
  onKeyDown?(event: KeyboardEvent): void;
}

/** A list of any length, which draws only the rows in sight. */
export function Rows(props: Props): VNode {
  const { id, label, count, active, subject, margin = 10, onMove, onOpen } = props;
  const scroller = useRef<HTMLDivElement>(null);
  const [topRow, setTopRow] = useState(0);
  const readPosition = (): void => setTopRow(Math.floor((scroller.current?.scrollTop ?? 0) / ROW_HEIGHT));

  useLayoutEffect(() => scroller.current?.scrollTo(0, 0), [subject]);
  useLayoutEffect(() => {
    if (scroller.current !== null && active >= 0) reveal(scroller.current, active);
    readPosition();
  }, [active, subject]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const next = rowAfterKey(event, active, count);
    if (next !== null) onMove(next);
    else if (event.key === "Enter") onOpen?.();
    else {
      props.onKeyDown?.(event);
      return;
    }
    event.preventDefault();
  };
  const rowAt = ({ target }: MouseEvent): number =>
    Number((target as Element).closest<HTMLElement>("[role=option]")?.ariaPosInSet ?? 0) - 1;

  const first = Math.max(0, Math.min(topRow, count - 1) - margin);
  const end = Math.min(count, topRow + Math.ceil(Math.max(innerHeight, screen.height) / ROW_HEIGHT) + margin);
  return (
    <div
      class="rows"
      id={id}
      ref={scroller}
      role="listbox"
      tabIndex={0}
      aria-label={label}
      aria-activedescendant={active >= first && active < end ? `${id}-${active}` : undefined}
      onScroll={readPosition}
      onKeyDown={onKeyDown}
      onClick={(event) => rowAt(event) >= 0 && (props.onClick ?? onMove)(rowAt(event), event)}
      onDblClick={(event) => rowAt(event) >= 0 && onOpen?.()}
    >
      <div style={{ height: `${count * ROW_HEIGHT}px`, paddingTop: `${first * ROW_HEIGHT}px` }}>
        {Array.from({ length: Math.max(0, end - first) }, (_, offset) => first + offset).map((index) => (
          // biome-ignore lint/a11y/useFocusableInteractive: the list holds the focus, and names its active row
          <div
            key={index}
            id={`${id}-${index}`}
            class={`row ${props.classOf?.(index) ?? ""}`}
            role="option"
            aria-selected={index === active}
            aria-posinset={index + 1}
            aria-setsize={count}
          >
            {props.renderRow(index)}
          </div>
        ))}
      </div>
    </div>
  );
}

/** Null for a key that does not move in a list. */
export function rowAfterKey({ key, altKey }: KeyboardEvent, active: number, count: number): number | null {
  const steps: Record<string, number> = {
    ArrowUp: -1,
    ArrowDown: 1,
    PageUp: -PAGE_ROWS,
    PageDown: PAGE_ROWS,
    Home: -count,
    End: count,
  };
  return key in steps && count > 0 && !altKey ? Math.max(0, Math.min(count - 1, active + steps[key])) : null;
}

/** A row just out of sight slides in; one far off comes to the middle. */
function reveal(list: HTMLElement, row: number): void {
  const top = row * ROW_HEIGHT;
  const above = list.scrollTop - top;
  const below = top + ROW_HEIGHT - list.scrollTop - list.clientHeight;
  if (Math.max(above, below) > ROW_HEIGHT) list.scrollTop = top - list.clientHeight / 2;
  else if (above > 0) list.scrollTop -= above;
  else if (below > 0) list.scrollTop += below;
}
