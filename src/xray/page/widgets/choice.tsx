import type { Signal } from "@preact/signals";
import type { VNode } from "preact";

interface Props<Value extends string> {
  readonly value: Signal<Value>;
  readonly labels: Readonly<Record<Value, string>>;
}

/** A row of buttons, of which one is pressed. */
export function Choice<Value extends string>({ value, labels }: Props<Value>): VNode {
  return (
    <div class="choice">
      {(Object.keys(labels) as Value[]).map((option) => (
        <button type="button" key={option} aria-pressed={value.value === option} onClick={() => (value.value = option)}>
          {labels[option]}
        </button>
      ))}
    </div>
  );
}
