import { effect } from "@preact/signals";
import type { VNode } from "preact";
import { printable } from "../text.ts";
import { loadEdits, pickFile, saveEdits } from "./actions.ts";
import { closeFile, openFromDisk, stopEngine } from "./navigation.ts";
import { activity, config, dialog, file } from "./state.ts";
import { preference } from "./storage.ts";
import { IconButton } from "./widgets/icons.tsx";

const theme = preference("theme", "system");

effect(() => {
  document.documentElement.dataset.theme = theme.value;
});

function switchTheme(): void {
  const isDark = theme.value === "system" ? matchMedia("(prefers-color-scheme: dark)").matches : theme.value === "dark";
  theme.value = isDark ? "light" : "dark";
}

export function Header(): VNode {
  const current = file.value;
  return (
    <header class="top">
      <img src="icon.svg" alt="" width="22" height="22" />
      <h1>{config.value.title ?? "X-Ray"}</h1>
      {current && (
        <div class="file">
          <strong>{printable(current.source.name)}</strong>
          <span class="chip">{current.format}</span>
          <span class="chip">
            {current.languageId} · {current.compilerSpec}
          </span>
          {current.id !== null && <IconButton icon="close" label="Close and forget the file" onClick={closeFile} />}
        </div>
      )}
      <Activity />
      <button type="button" onClick={() => pickFile(openFromDisk)}>
        Open…
      </button>
      <button type="button" onClick={() => (dialog.value = { kind: "hex" })}>
        Paste hex…
      </button>
      {current && (
        <>
          <button type="button" onClick={() => pickFile(loadEdits)}>
            Load edits…
          </button>
          <button type="button" onClick={saveEdits} disabled={current.edits.functions.length === 0}>
            Save edits
          </button>
        </>
      )}
      <IconButton icon="theme" label="Switch between light and dark" onClick={switchTheme} />
      <IconButton icon="keys" label="Keyboard shortcuts (?)" onClick={() => (dialog.value = { kind: "keys" })} />
    </header>
  );
}

function Activity(): VNode {
  return (
    <div class="activity" role="status">
      {activity.value !== null && (
        <div>
          <span class="spinner" />
          <span class="clipped">{printable(activity.value)}…</span>
          <button type="button" class="outlined" onClick={stopEngine}>
            Stop
          </button>
        </div>
      )}
    </div>
  );
}
