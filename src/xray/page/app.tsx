import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { printable } from "../text.ts";
import { loadEdits } from "./actions.ts";
import { Dialogs } from "./dialogs/dialogs.tsx";
import { Header } from "./header.tsx";
import { openFromDisk } from "./navigation.ts";
import { AssemblyPane } from "./panes/assembly.tsx";
import { CodePane } from "./panes/code.tsx";
import { GraphPane } from "./panes/graph.tsx";
import { InspectorPane } from "./panes/inspector.tsx";
import { ReferencesPane } from "./panes/references.tsx";
import { SearchPane } from "./panes/search.tsx";
import { file, notice } from "./state.ts";
import { Welcome } from "./welcome.tsx";
import { IconButton } from "./widgets/icons.tsx";
import { Split } from "./widgets/split.tsx";

export function App(): VNode {
  const isDragging = useSignal(false);
  const drag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    isDragging.value = event.type === "dragover";
    const dropped = event.type === "drop" ? event.dataTransfer.files[0] : undefined;
    if (dropped === undefined) return;
    void (dropped.name.endsWith(".json") && file.value !== null ? loadEdits(dropped) : openFromDisk(dropped));
  };
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the Open button does the same
    <div class={isDragging.value ? "app dragging" : "app"} onDragOver={drag} onDragLeave={drag} onDrop={drag}>
      <Header />
      <main>
        {file.value === null ? <Welcome /> : <Workspace />}
        <NoticeBar />
      </main>
      <Dialogs />
    </div>
  );
}

function Workspace(): VNode {
  return (
    <Split name="sidebar" direction="row" initial={19}>
      <Split name="lists" direction="column" initial={64}>
        <SearchPane />
        <ReferencesPane />
      </Split>
      <Split name="text" direction="row" initial={52}>
        <Split name="code" direction="column" initial={64}>
          <CodePane />
          <AssemblyPane />
        </Split>
        <Split name="graph" direction="column" initial={72}>
          <GraphPane />
          <InspectorPane />
        </Split>
      </Split>
    </Split>
  );
}

function NoticeBar(): VNode | null {
  if (notice.value === null) return null;
  const { tone, message, action } = notice.value;
  return (
    <div class={`notice ${tone}`} role={tone === "error" ? "alert" : "status"}>
      <p>{printable(message)}</p>
      {action && (
        <button type="button" class="outlined" onClick={action.run}>
          {action.label}
        </button>
      )}
      <IconButton icon="close" label="Dismiss" onClick={() => (notice.value = null)} />
    </div>
  );
}
