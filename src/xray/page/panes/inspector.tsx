import { type ComponentChildren, Fragment, type VNode } from "preact";
import type { PcodeOpInfo, VarnodeInfo } from "../../../api/enriched/types.ts";
import type { VariableInfo } from "../../../api/result-types.ts";
import { hex } from "../../../pcode/hex.ts";
import type { FunctionView } from "../../function-view.ts";
import { nameOfVarnode } from "../../graph/data-flow.ts";
import { plural, printable } from "../../text.ts";
import { linkTo } from "../navigation.ts";
import {
  type Selection,
  selectedFunction,
  selectedOpIds,
  selectedToken,
  selection,
  selectOp,
  selectVarnode,
} from "../selection.ts";
import { file, functionsByAddress, shown } from "../state.ts";

const MAX_LISTED = 40;

type Fact = readonly [name: string, value: ComponentChildren];

export function InspectorPane(): VNode {
  const [subject, facts] = inspect(shown.value, selection.value);
  return (
    <section class="pane" aria-label="Inspector">
      <div class="bar">
        <h2>Inspector</h2>
        <span class="count">{subject}</span>
      </div>
      <dl id="inspector" tabIndex={0}>
        {facts
          .filter(([, value]) => value !== null && value !== undefined)
          .map(([name, value], index) => (
            <Fragment key={index}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </Fragment>
          ))}
      </dl>
    </section>
  );
}

function inspect(view: FunctionView | null, selected: Selection | null): [subject: string, facts: Fact[]] {
  if (selected?.text !== undefined) {
    const { address, text } = selected.text;
    return [
      "string",
      [
        ["Address", hex(address)],
        ["Text", printable(text)],
      ],
    ];
  }
  if (view === null) return ["", []];
  const varnode = view.varnodes[selected?.varnodeId ?? -1];
  if (varnode !== undefined && varnode.space !== "fspec")
    return ["value", [...targetFacts(), ...valueFacts(view, varnode)]];
  if (selected !== null && selected.addresses.length > 0)
    return [plural(selected.addresses.length, "instruction"), [...targetFacts(), ...codeFacts(view, selected)]];
  const variables = [...view.info.prototype.parameters, ...view.info.localVariables];
  const variable = variables.find(({ name }) => name === selectedToken.value?.text);
  if (variable !== undefined) return ["variable", [[variable.name, describeVariable(variable)]]];
  return ["function", [...targetFacts(), ...functionFacts(view)]];
}

function functionFacts({ name, address, info }: FunctionView): Fact[] {
  const { callingConvention, parameters, returnType, isNoreturn } = info.prototype;
  return [
    ["Name", name],
    ["Address", `${hex(address)}, ${plural(info.size, "byte")}`],
    ["Convention", callingConvention],
    ["Returns", isNoreturn ? "never" : returnType.name],
    ...parameters.map((parameter): Fact => [parameter.name, describeVariable(parameter)]),
  ];
}

function describeVariable({ type, storage }: VariableInfo): string {
  if (storage === null) return type.name;
  return `${type.name} in ${storage.registerName ?? `${storage.space}[${hex(storage.offset)}]`}`;
}

function targetFacts(): Fact[] {
  const target = functionsByAddress.value.get(selectedFunction.value ?? -1n);
  if (target === undefined || target.address === shown.value?.address) return [];
  const link = linkTo(file.value?.id ?? null, target.address);
  return [
    [
      "Go to",
      <a key="link" href={link}>
        {printable(target.name)}
      </a>,
    ],
  ];
}

function valueFacts(view: FunctionView, varnode: VarnodeInfo): Fact[] {
  const { space, offset, size, registerName, definingOpId, useOpIds, parameterIndex } = varnode;
  const signed = BigInt.asIntN(size * 8, offset);
  return [
    ["Value", `${printable(nameOfVarnode(varnode))}: ${varnode.type?.name ?? plural(size, "byte")}`],
    ["Number", space === "const" ? `${hex(offset)} = ${offset}${signed < 0n ? ` = ${signed}` : ""}` : null],
    ["Storage", space === "const" || space === "unique" ? null : (registerName ?? `${space}[${hex(offset)}]`)],
    ["Parameter", parameterIndex === null ? null : `number ${parameterIndex + 1}`],
    ["Defined by", definingOpId === null ? null : listOps(view, [definingOpId])],
    ["Used by", useOpIds.length === 0 ? null : listOps(view, useOpIds)],
  ];
}

function codeFacts(view: FunctionView, { addresses }: Selection): Fact[] {
  const instruction = view.instructions.find(({ address }) => address === addresses[0]);
  const opIds = [...selectedOpIds.value];
  return [
    ["Address", hex(addresses[0])],
    ["Instruction", addresses.length === 1 && instruction ? `${instruction.mnemonic} ${instruction.operands}` : null],
    ...(instruction?.warnings ?? []).map(({ message }): Fact => ["Warning", printable(message)]),
    ["P-code", opIds.length === 0 ? "none is left after simplifying" : listOps(view, opIds)],
  ];
}

function listOps(view: FunctionView, opIds: readonly number[]): VNode {
  return (
    <>
      {opIds.slice(0, MAX_LISTED).map((id) => (
        <Op key={id} op={view.pcodeOps[id]} varnodes={view.varnodes} />
      ))}
      {opIds.length > MAX_LISTED && `and ${opIds.length - MAX_LISTED} more`}
    </>
  );
}

function Op({ op, varnodes }: { readonly op: PcodeOpInfo; readonly varnodes: readonly VarnodeInfo[] }): VNode {
  const value = (id: number): VNode => (
    <button type="button" class="link variable" onClick={() => selectVarnode(id)}>
      {printable(nameOfVarnode(varnodes[id]))}
    </button>
  );
  return (
    <div>
      {op.outputVarnodeId !== null && <>{value(op.outputVarnodeId)} = </>}
      <button type="button" class="link keyword" onClick={() => selectOp(op.id)}>
        {op.operationName ?? op.opcode}
      </button>
      {op.inputVarnodeIds.map((id, index) => (
        <Fragment key={index}>
          {index === 0 ? " " : ", "}
          {value(id)}
        </Fragment>
      ))}
    </div>
  );
}
