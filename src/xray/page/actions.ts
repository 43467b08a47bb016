// What buttons and keys do.

import { mergeEdits } from "../../edits/editing.ts";
import { type Edits, formatEdits, parseEdits } from "../../edits/edits.ts";
import { decodeText } from "../../formats/text.ts";
import { plural } from "../text.ts";
import { goTo, showFunction } from "./navigation.ts";
import { selectedFunction, selectedToken, selectInstruction, selection } from "./selection.ts";
import {
  config,
  dialog,
  during,
  engine,
  file,
  functionsByAddress,
  messageOf,
  notice,
  showError,
  shown,
  verdict,
} from "./state.ts";
import { changesEdits, keepEdits, recallEdits } from "./storage.ts";

/** Goes to the function that the selection calls, or to the instruction that it jumps to. */
export function follow(): void {
  if (selectedFunction.value !== undefined) {
    goTo(selectedFunction.value);
    return;
  }
  const address = selection.value?.addresses.at(-1);
  const target = shown.value?.instructions.find((instruction) => instruction.address === address)?.jumpAddresses[0];
  if (target !== undefined && selectedToken.value === undefined) selectInstruction(target, "elsewhere");
}

/** Of the selected variable or function; failing that, of the function that is shown. */
export function askForName(): void {
  const view = shown.value;
  if (view === null) return;
  const token = selectedToken.value;
  const varnode = view.varnodes[selection.value?.varnodeId ?? -1];
  const variable = token === undefined ? varnode?.variableName : token.kind === "variable" ? token.text : null;
  const address = selectedFunction.value ?? view.address;
  dialog.value = variable
    ? { kind: "rename-variable", name: variable }
    : { kind: "rename-function", address, name: functionsByAddress.value.get(address)?.name ?? view.name };
}

export function askForPrototype(): void {
  if (shown.value !== null) dialog.value = { kind: "prototype" };
}

/** Throws if the engine refuses the edits, and then leaves all as it was. */
export async function changeEdits(change: (edits: Edits) => Edits, isOwn = true): Promise<void> {
  const current = file.value;
  if (current === null) return;
  const edits = change(current.edits);
  const address = shown.value?.address ?? null;
  const view = await during("Applying the edit", engine.call("edit", edits, address));
  if (file.value?.source !== current.source) return;
  file.value = { ...current, ...view, edits };
  if (isOwn && !keepEdits(current.sha256, current.source, edits))
    notice.value = { tone: "warning", message: "This browser does not keep the edits. Save them to a file." };
  const addresses = selection.value?.addresses ?? [];
  if (shown.value !== null) await showFunction(shown.value.address, { origin: "elsewhere", addresses });
}

/** Or else this tab's next edit would undo the other's. */
export function takeOtherTabsEdits(event: StorageEvent): void {
  const current = file.value;
  if (current !== null && changesEdits(event, current.sha256, current.source))
    changeEdits(() => recallEdits(current.sha256, current.source), false).catch(showError);
}

export async function loadEdits(picked: File): Promise<void> {
  try {
    const loaded = parseEdits(decodeText(new Uint8Array(await picked.arrayBuffer())));
    await changeEdits((edits) => mergeEdits(edits, loaded));
    notice.value =
      loaded.sha256 === null || loaded.sha256 === file.value?.sha256
        ? { tone: "info", message: `Loaded the edits of ${plural(loaded.functions.length, "function")}.` }
        : { tone: "warning", message: "These edits were made for another file, so their addresses may not fit." };
  } catch (error) {
    showError(`Cannot load ${picked.name}: ${messageOf(error)}`);
  }
}

export function saveEdits(): void {
  if (file.value !== null) save(`${file.value.source.name}.edits.json`, formatEdits(file.value.edits));
}

export function saveCode(): void {
  if (shown.value !== null) save(`${shown.value.name}.c`, shown.value.cCode);
}

export async function copyCode(): Promise<void> {
  try {
    await navigator.clipboard.writeText(shown.value?.cCode ?? "");
    notice.value = { tone: "info", message: "Copied the C, with the declarations that it needs." };
  } catch {
    showError("The browser does not let this page copy. Save the C instead.");
  }
}

export async function verify(): Promise<void> {
  const view = shown.value;
  if (view === null) return;
  const found = await during("Verifying", engine.call("verify", view.address, config.value.analysisBudget)).catch(
    (error) => ({
      tone: "unsure" as const,
      message: `Not verified: ${messageOf(error)}`,
    }),
  );
  if (shown.value === view) verdict.value = found;
}

export function save(name: string, text: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function pickFile(use: (picked: File) => void): void {
  const input = document.createElement("input");
  input.type = "file";
  input.addEventListener("change", () => input.files?.[0] && use(input.files[0]));
  input.click();
}
