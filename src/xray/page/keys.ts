import { DIAGRAM_KINDS } from "../graph/diagram.ts";
import { askForName, askForPrototype, pickFile, verify } from "./actions.ts";
import { openFromDisk } from "./navigation.ts";
import { selection } from "./selection.ts";
import { diagramKind, dialog, notice, sidebarTab } from "./state.ts";

interface Shortcut {
  readonly keys: readonly string[];
  readonly does: string;
  /** Absent where a pane or the browser takes the key. */
  run?(key: string): void;
}

export const SHORTCUTS: readonly Shortcut[] = [
  { keys: ["/"], does: "Search the functions, or go to an address", run: searchFunctions },
  { keys: ["c", "a", "g"], does: "Move to the C, the assembly or the graph", run: (key) => focus(PANES[key]) },
  { keys: ["←", "↑", "↓", "→"], does: "Select the next token, instruction or node" },
  { keys: ["Enter"], does: "Follow the selected call or jump" },
  { keys: ["Alt+←"], does: "Go back" },
  { keys: ["f"], does: "Find in the C", run: () => focus("find") },
  { keys: ["n"], does: "Rename the selected variable or function", run: askForName },
  { keys: ["y"], does: "Give the function a prototype", run: askForPrototype },
  { keys: ["v"], does: "Verify the function", run: verify },
  {
    keys: ["1", "2", "3"],
    does: "Show control flow, data flow or calls",
    run: (key) => (diagramKind.value = DIAGRAM_KINDS[Number(key) - 1]),
  },
  { keys: ["Ctrl+0"], does: "Fit the graph", run: () => document.getElementById("fit")?.click() },
  { keys: ["+", "-", "Shift+arrows"], does: "In the graph: zoom and pan" },
  { keys: ["o"], does: "Open a file", run: () => pickFile(openFromDisk) },
  { keys: ["Escape"], does: "Dismiss the message, or clear the selection", run: dismiss },
  { keys: ["?"], does: "Show this list", run: () => (dialog.value = { kind: "keys" }) },
];

const PANES: Readonly<Record<string, string>> = { c: "code", a: "assembly", g: "graph" };

export function handleShortcut(event: KeyboardEvent): void {
  const hasControl = event.ctrlKey || event.metaKey;
  const isTyping = (event.target as Element).matches("input[type=search], textarea") && !hasControl;
  if (dialog.value !== null || isTyping || event.altKey) return;
  const key = hasControl ? `Ctrl+${event.key}` : event.key;
  const run = SHORTCUTS.find(({ keys }) => keys.includes(key))?.run;
  if (run === undefined) return;
  event.preventDefault();
  run(key);
}

export function focus(id: string): void {
  const element = document.getElementById(id);
  element?.focus();
  if (element instanceof HTMLInputElement) element.select();
}

function searchFunctions(): void {
  sidebarTab.value = "functions";
  focus("search");
}

function dismiss(): void {
  if (notice.value === null) selection.value = null;
  else notice.value = null;
}
