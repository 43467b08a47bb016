import { signal, useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import { printable } from "../../text.ts";
import { callers, callersFailure, followCallers } from "../callers.ts";
import { goTo } from "../navigation.ts";
import { shown } from "../state.ts";
import { Choice } from "../widgets/choice.tsx";
import { Rows } from "../widgets/rows.tsx";

export function ReferencesPane(): VNode {
  const side = useSignal<"callers" | "callees">("callers");
  useEffect(followCallers, []);
  const found = side.value === "callers" ? callers.value : shown.value?.callees;
  const list = found ?? [];
  const cursor = useMemo(() => signal(-1), [found]);
  const open = (index: number): void => {
    const address = list[index]?.address ?? null;
    if (address !== null) goTo(address);
  };
  const labels = {
    callers: `Callers ${callers.value?.length ?? ""}`,
    callees: `Callees ${shown.value?.callees.length ?? ""}`,
  };
  return (
    <section class="pane" aria-label="Callers and callees">
      <div class="bar">
        <Choice value={side} labels={labels} />
      </div>
      {list.length === 0 ? (
        shown.value && (
          <p class="empty">
            {found === null ? (callersFailure.value ?? "Searching the file…") : "No direct call was found."}
          </p>
        )
      ) : (
        <Rows
          id="references"
          label={side.value}
          count={list.length}
          active={cursor.value}
          subject={list}
          onMove={(index) => (cursor.value = index)}
          onClick={open}
          onOpen={() => open(cursor.value)}
          renderRow={(index) => (
            <>
              <span class="clipped">{printable(list[index].name)}</span>
              <span class="address">{list[index].address?.toString(16) ?? "import"}</span>
            </>
          )}
        />
      )}
    </section>
  );
}
