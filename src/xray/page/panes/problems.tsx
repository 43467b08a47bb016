import { computed } from "@preact/signals";
import type { VNode } from "preact";
import type { WarningItem } from "../../../api/result-types.ts";
import { printable } from "../../text.ts";
import { selectInstruction } from "../selection.ts";
import { shown, verdict } from "../state.ts";

export const warningsByAddress = computed(() => {
  const warned = shown.value?.instructions.filter(({ warnings }) => warnings.length > 0);
  return new Map<bigint | null, readonly WarningItem[]>(warned?.map(({ address, warnings }) => [address, warnings]));
});

/** The function's verdict, error and warnings. One that is about an instruction leads there. */
export function Problems(): VNode {
  const { warnings = [], error = null } = shown.value ?? {};
  const places = new Map(
    [...warningsByAddress.value].flatMap(([address, items]) => items.map(({ message }) => [message, address] as const)),
  );
  const others = warnings.filter(({ message }) => message !== error?.message);
  return (
    <div class="problems" role="status">
      {verdict.value && <p class={verdict.value.tone}>{verdict.value.message.split("\n").map(printable).join("\n")}</p>}
      {[...(error === null ? [] : [error]), ...others].map((problem) => {
        const address = places.get(problem.message) ?? null;
        const [tone, heading] = problem === error ? ["bad", "Code is missing"] : ["unsure", "Warning"];
        return (
          <p key={problem.message} class={tone}>
            <strong>{heading}: </strong>
            {address === null ? (
              printable(problem.message)
            ) : (
              <button type="button" class="link" onClick={() => selectInstruction(address, "elsewhere")}>
                {printable(problem.message)}
              </button>
            )}
          </p>
        );
      })}
    </div>
  );
}

/** At the end of a line. The style sheet draws it, so that it is not copied with the code. */
export function WarningMark({ warnings }: { readonly warnings: readonly WarningItem[] }): VNode | null {
  if (warnings.length === 0) return null;
  return <span class="warning-mark" data-code={warnings[0].code} title={printable(warnings[0].message)} />;
}
