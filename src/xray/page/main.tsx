import { effect } from "@preact/signals";
import { render } from "preact";
import { printable } from "../text.ts";
import { takeOtherTabsEdits } from "./actions.ts";
import { App } from "./app.tsx";
import { handleShortcut } from "./keys.ts";
import { start } from "./navigation.ts";
import { config, file, showError, shown } from "./state.ts";

effect(() => {
  const parts = [shown.value?.name, file.value?.source.name, "X-Ray"].filter((part) => part !== undefined);
  document.title = config.value.title ?? printable(parts.join(" · "));
});
addEventListener("keydown", handleShortcut);
addEventListener("storage", takeOtherTabsEdits);
render(<App />, document.body.appendChild(document.createElement("div")));
start().catch(showError);
