import { computed } from "@preact/signals";
import type { VNode } from "preact";
import type { Step } from "../../jumps.ts";
import { plural, printable } from "../../text.ts";
import { follow } from "../actions.ts";
import { selectedAddresses, selectInstruction } from "../selection.ts";
import { shown } from "../state.ts";
import { Rows } from "../widgets/rows.tsx";
import { WarningMark } from "./problems.tsx";

const jumpTargets = computed(() => new Set(shown.value?.instructions.flatMap(({ jumpAddresses }) => jumpAddresses)));

export function AssemblyPane(): VNode {
  const instructions = shown.value?.instructions ?? [];
  const marked = selectedAddresses.value;
  const classOf = (index: number): string => {
    const { address } = instructions[index];
    return `${marked.has(address) ? "marked" : ""} ${jumpTargets.value.has(address) ? "target" : ""}`;
  };
  return (
    <section class="pane" aria-label="Assembly">
      <div class="bar">
        <h2>Assembly</h2>
        {shown.value && <span class="count">{plural(instructions.length, "instruction")}</span>}
      </div>
      {instructions.length > 0 && (
        <Rows
          id="assembly"
          label="Instructions"
          count={instructions.length}
          active={instructions.findIndex(({ address }) => marked.has(address))}
          subject={shown.value?.address}
          margin={30}
          classOf={classOf}
          onMove={(index) => selectInstruction(instructions[index].address, "assembly")}
          onOpen={follow}
          renderRow={(index) => <Instruction {...instructions[index]} />}
        />
      )}
    </section>
  );
}

function Instruction(step: Step): VNode {
  const { address, mnemonic, operands, jumpAddresses, nextAddress, isInDelaySlot, callee, warnings } = step;
  const isControl = callee !== null || jumpAddresses.length > 0 || (nextAddress === null && !isInDelaySlot);
  // Splitting on a group puts the numbers at the odd places.
  const parts = operands.split(/(-?\b0x[\da-f]+\b)/i);
  return (
    <>
      <span class="address">{address.toString(16)} </span>
      <span class={isControl ? "mnemonic keyword" : "mnemonic"}>{mnemonic} </span>
      {parts.map((part, index) =>
        index % 2 === 0 ? (
          part
        ) : (
          <span key={index} class="number">
            {part}
          </span>
        ),
      )}
      {callee && <span class="function"> {printable(callee)}</span>}
      <WarningMark warnings={warnings} />
    </>
  );
}
