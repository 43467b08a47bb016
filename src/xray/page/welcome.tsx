import type { VNode } from "preact";
import { pickFile } from "./actions.ts";
import { openFromDisk, openSample } from "./navigation.ts";
import { activity, dialog } from "./state.ts";

export function Welcome(): VNode | null {
  if (activity.value !== null) return null;
  return (
    <div class="welcome">
      <img src="icon.svg" alt="" width="56" height="56" />
      <h2>See how machine code becomes C</h2>
      <p>Drop an ELF, PE or Mach-O file, or firmware, anywhere on this page.</p>
      <div class="buttons">
        <button type="button" class="primary" onClick={() => pickFile(openFromDisk)}>
          Open a file
        </button>
        <button type="button" class="outlined" onClick={() => (dialog.value = { kind: "hex" })}>
          Paste hex
        </button>
        <button type="button" class="outlined" onClick={openSample}>
          Try the sample
        </button>
      </div>
      <p class="faint">Files stay in this browser. Nothing is uploaded.</p>
    </div>
  );
}
