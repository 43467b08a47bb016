import { Fragment, type VNode } from "preact";
import { renameFunction, renameVariable, setPrototype } from "../../../edits/editing.ts";
import { type Edits, editAt, NO_EDITS } from "../../../edits/edits.ts";
import { placesOfVariables } from "../../../edits/variables.ts";
import type { FunctionView } from "../../function-view.ts";
import { printable } from "../../text.ts";
import { changeEdits } from "../actions.ts";
import { SHORTCUTS } from "../keys.ts";
import { dialog, file, shown } from "../state.ts";
import { FormDialog } from "./form.tsx";
import { HexDialog, SettingsDialog } from "./open.tsx";

export function Dialogs(): VNode | null {
  const open = dialog.value;
  const view = shown.value;
  switch (open?.kind) {
    case undefined:
      return null;
    case "hex":
      return <HexDialog />;
    case "settings":
      return <SettingsDialog source={open.source} />;
    case "keys":
      return <KeysDialog />;
    case "prototype":
      return view && <PrototypeDialog view={view} />;
    case "rename-function": {
      const rename = (edits: Edits, name: string): Edits => {
        const isTaken = file.value?.functions.some((other) => other.name === name && other.address !== open.address);
        if (isTaken) throw new Error(`another function is called ${name}`);
        return renameFunction(edits, open.address, name);
      };
      return <RenameDialog old={open.name} rename={rename} />;
    }
    case "rename-variable": {
      if (view === null) return null;
      const rename = (edits: Edits, name: string): Edits => {
        const isTaken = name !== open.name && view.tokens.some(({ text, kind }) => text === name && kind !== "field");
        if (isTaken) throw new Error(`this function already uses the name ${name}`);
        const places = placesOfVariables(view.info, view).get(open.name) ?? [];
        return renameVariable(edits, view.address, { name: open.name, places }, name);
      };
      return <RenameDialog old={open.name} rename={rename} />;
    }
  }
}

function RenameDialog({ old, rename }: { readonly old: string; rename(edits: Edits, name: string): Edits }): VNode {
  return (
    <FormDialog
      title={`Rename ${printable(old)}`}
      submitLabel="Rename"
      onSubmit={(field) => changeEdits((edits) => rename(edits, field("name")))}
    >
      <label>
        New name, or nothing to go back to the first
        <input name="name" defaultValue={old} data-selected autocomplete="off" spellcheck={false} />
      </label>
    </FormDialog>
  );
}

function PrototypeDialog({ view }: { readonly view: FunctionView }): VNode {
  const given = editAt(file.value?.edits ?? NO_EDITS, view.address).prototype;
  return (
    <FormDialog
      title={`Prototype of ${view.name}`}
      submitLabel="Apply"
      onSubmit={(field) => changeEdits((edits) => setPrototype(edits, view.address, field("prototype")))}
    >
      <label>
        In C, after any structs that it needs; or nothing, to let flatline decide
        <textarea name="prototype" rows={6} defaultValue={given ?? headingOf(view)} spellcheck={false} />
      </label>
    </FormDialog>
  );
}

function headingOf({ tokens }: FunctionView): string {
  const heading = tokens
    .slice(
      0,
      tokens.findIndex(({ text }) => text === "{"),
    )
    .filter(({ kind }) => kind !== "comment");
  return heading
    .map(({ text }) => text)
    .join("")
    .trim()
    .replace(/^static /, "");
}

function KeysDialog(): VNode {
  return (
    <FormDialog title="Keyboard shortcuts">
      <dl class="keys">
        {SHORTCUTS.map(({ keys, does }) => (
          <Fragment key={does}>
            <dt>
              {keys.map((key) => (
                <kbd key={key}>{key}</kbd>
              ))}
            </dt>
            <dd>{does}</dd>
          </Fragment>
        ))}
      </dl>
    </FormDialog>
  );
}
