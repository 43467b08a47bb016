// One selection links the panes: each marks its own counterparts of it.
import { computed, signal } from "@preact/signals";
import type { BinaryString } from "../../api/binary-types.ts";
import type { TokenInfo } from "../../api/enriched/types.ts";
import type { FunctionView } from "../function-view.ts";
import type { DiagramNode } from "../graph/diagram.ts";
import { file, functionsByAddress, shown } from "./state.ts";

export interface Selection {
  readonly origin: "code" | "assembly" | "graph" | "elsewhere";
  /** Of instructions. */
  readonly addresses: readonly bigint[];
  readonly opId?: number;
  readonly varnodeId?: number;
  readonly tokenIndex?: number;
  readonly nodeId?: string;
  readonly text?: BinaryString;
}

export const selection = signal<Selection | null>(null);

export const selectedAddresses = computed(() => new Set(selection.value?.addresses));

export const selectedToken = computed((): TokenInfo | undefined => {
  const index = selection.value?.tokenIndex;
  return index === undefined ? undefined : shown.value?.tokens[index];
});

/** The op itself, or all that came of the selected instructions. */
export const selectedOpIds = computed((): ReadonlySet<number> => {
  const { opId, varnodeId } = selection.value ?? {};
  if (opId !== undefined) return new Set([opId]);
  if (varnodeId !== undefined) return new Set();
  const ops = shown.value?.pcodeOps.filter(({ instructionAddress }) => selectedAddresses.value.has(instructionAddress));
  return new Set(ops?.map(({ id }) => id));
});

/** The tokens of the selected op or value. If the C spells out neither, those of its instruction. */
export const selectedTokenIndexes = computed((): ReadonlySet<number> => {
  const { opId, varnodeId, tokenIndex } = selection.value ?? {};
  const matching = (test: (token: TokenInfo, index: number) => boolean): number[] =>
    (shown.value?.tokens ?? []).flatMap((token, index) =>
      token.kind !== "whitespace" && test(token, index) ? index : [],
    );
  const exact = matching(
    (token, index) =>
      index === tokenIndex || (opId === undefined ? token.varnodeId === varnodeId : token.opId === opId),
  );
  if (exact.length > 0) return new Set(exact);
  return new Set(matching(({ address }) => address !== null && selectedAddresses.value.has(address)));
});

export function selectToken(tokenIndex: number, origin: Selection["origin"] = "code"): void {
  const token = shown.value?.tokens[tokenIndex];
  if (token === undefined) return;
  const { address, opId, varnodeId } = token;
  selection.value = {
    origin,
    tokenIndex,
    addresses: address === null ? addressesUsing(varnodeId) : [address],
    opId: opId ?? undefined,
    varnodeId: varnodeId ?? undefined,
  };
}

export function selectInstruction(address: bigint, origin: Selection["origin"]): void {
  selection.value = { origin, addresses: [address] };
}

export function selectVarnode(varnodeId: number): void {
  const opId = shown.value?.varnodes[varnodeId].definingOpId ?? null;
  if (opId === null) selection.value = { origin: "elsewhere", addresses: addressesUsing(varnodeId), varnodeId };
  else selectOp(opId);
}

export function selectOp(opId: number): void {
  const op = shown.value?.pcodeOps[opId];
  if (op === undefined) return;
  const varnodeId = op.outputVarnodeId ?? undefined;
  selection.value = { origin: "elsewhere", addresses: [op.instructionAddress], opId, varnodeId };
}

export function selectNode(node: DiagramNode): void {
  const { id: nodeId, opId, varnodeId } = node;
  selection.value = { origin: "graph", addresses: addressesOfNode(node), opId, varnodeId, nodeId };
}

/** The function of this file that the selection names or calls. */
export const selectedFunction = computed((): bigint | undefined => {
  const view = shown.value;
  const current = selection.value;
  if (view === null || current === null) return undefined;
  const known = (address: bigint | null | undefined): bigint | undefined =>
    functionsByAddress.value.get(address ?? -1n)?.address;
  if (current.nodeId?.startsWith("function:")) return BigInt(current.nodeId.slice("function:".length));
  const token = selectedToken.value;
  if (token === undefined)
    return current.addresses.length === 1 ? known(callAt(view, current.addresses[0])) : undefined;
  if (token.kind !== "function") return undefined;
  if (token.text === view.name) return view.address;
  // A function's address may be an argument of another call, so the name counts before the call does.
  return file.value?.functions.find(({ name }) => name === token.text)?.address ?? known(callAt(view, token.address));
});

export function callAt({ info }: FunctionView, address: bigint | null): bigint | null {
  return info.callSites.find(({ instructionAddress }) => instructionAddress === address)?.targetAddress ?? null;
}

function addressesUsing(varnodeId: number | null | undefined): bigint[] {
  const view = shown.value;
  if (view === null || varnodeId === null || varnodeId === undefined) return [];
  return view.varnodes[varnodeId].useOpIds.map((id) => view.pcodeOps[id].instructionAddress);
}

function addressesOfNode({ kind, lines, address, opId, varnodeId }: DiagramNode): bigint[] {
  if (opId !== undefined && address !== null) return [address];
  if (varnodeId !== undefined) return addressesUsing(varnodeId);
  if (kind !== "function") return lines.flatMap((line) => line.address ?? []);
  const sites = shown.value?.info.callSites.filter(
    ({ targetAddress }) => address !== null && targetAddress === address,
  );
  return sites?.map(({ instructionAddress }) => instructionAddress) ?? [];
}
