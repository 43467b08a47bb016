import { useComputed, useSignal, useSignalEffect } from "@preact/signals";
import type { VNode } from "preact";
import { hex } from "../../../pcode/hex.ts";
import { isAddress, printable, shorten } from "../../text.ts";
import { focus } from "../keys.ts";
import { goTo } from "../navigation.ts";
import { selection } from "../selection.ts";
import { during, engine, file, showError, shown, sidebarTab, strings } from "../state.ts";
import { Choice } from "../widgets/choice.tsx";
import { Rows, rowAfterKey } from "../widgets/rows.tsx";

const MAX_ROW_LENGTH = 200;

interface Entry {
  readonly address: bigint;
  readonly text: string;
  readonly size: number;
}

/** The file's functions or strings, narrowed by a search. */
export function SearchPane(): VNode {
  const query = useSignal("");
  /** Where the keys have moved to. Null: on the function that is shown. */
  const cursor = useSignal<number | null>(null);
  const isFunctions = sidebarTab.value === "functions";

  useSignalEffect(() => {
    if (sidebarTab.value === "strings" && strings.value === null)
      during("Finding strings", engine.call("strings")).then((found) => (strings.value = found), showError);
  });
  const entries = useComputed((): Entry[] =>
    sidebarTab.value === "functions"
      ? (file.value?.functions ?? []).map(({ address, name, demangledName, size }) => ({
          address,
          text: demangledName ?? name,
          size,
        }))
      : (strings.value ?? []).map(({ address, text }) => ({ address, text, size: text.length })),
  );
  const lowerCase = useComputed(() => entries.value.map(({ text }) => text.toLowerCase()));
  const matches = useComputed(() => search(entries.value, lowerCase.value, query.value));
  useSignalEffect(() => {
    void [matches.value, shown.value];
    cursor.value = null;
  });

  const list = matches.value;
  const current = isFunctions ? shown.value?.address : selection.value?.text?.address;
  const active = cursor.value ?? list.findIndex(({ address }) => address === current);
  const choose = (entry: Entry | undefined): void => {
    if (!isFunctions) selection.value = entry ? { origin: "elsewhere", addresses: [], text: entry } : null;
    else if (entry !== undefined) goTo(entry.address);
    else if (isAddress(query.value.trim())) goTo(BigInt(query.value.trim()));
  };
  const onSearchKey = (event: KeyboardEvent): void => {
    const next = event.key === "Home" || event.key === "End" ? null : rowAfterKey(event, active, list.length);
    if (next !== null) {
      cursor.value = next;
      event.preventDefault();
    } else if (event.key === "Enter") {
      choose(list[cursor.value ?? 0]);
      if (isFunctions) focus("code");
    }
  };
  return (
    <section class="pane" aria-label="Functions and strings">
      <div class="bar">
        <Choice value={sidebarTab} labels={{ functions: "Functions", strings: "Strings" }} />
        <span class="count">{list.length.toLocaleString("en")}</span>
      </div>
      <input
        id="search"
        type="search"
        aria-label={`Search the ${sidebarTab.value}`}
        placeholder={isFunctions ? "Name or 0x address" : "Text or 0x address"}
        autocomplete="off"
        spellcheck={false}
        value={query.value}
        onInput={({ currentTarget }) => (query.value = currentTarget.value)}
        onKeyDown={onSearchKey}
      />
      {list.length === 0 ? (
        <p class="empty">
          {isFunctions && isAddress(query.value.trim()) ? "Press Enter to decompile from there." : "Nothing found."}
        </p>
      ) : (
        <Rows
          id="entries"
          label={sidebarTab.value}
          count={list.length}
          active={active}
          subject={list}
          onMove={(index) => (cursor.value = index)}
          onClick={(index) => choose(list[index])}
          onOpen={() => choose(list[active])}
          renderRow={(index) => <EntryRow {...list[index]} />}
        />
      )}
    </section>
  );
}

function EntryRow({ address, text }: Entry): VNode {
  const label = shorten(printable(text), MAX_ROW_LENGTH);
  return (
    <>
      <span class="clipped" title={label}>
        {label}
      </span>
      <span class="address">{hex(address).slice(2)}</span>
    </>
  );
}

/** Those that hold every word, an exact match first; or those that hold the address. */
function search(entries: Entry[], lowerCase: readonly string[], query: string): Entry[] {
  const wanted = query.trim().toLowerCase();
  if (wanted === "") return entries;
  const words = wanted.split(/\s+/);
  const at = /^0x[\da-f]+$/.test(wanted) ? BigInt(wanted) : null;
  const exact: Entry[] = [];
  const others: Entry[] = [];
  for (const [index, entry] of entries.entries()) {
    const text = lowerCase[index];
    const holdsAddress = at !== null && at >= entry.address && at - entry.address < Math.max(1, entry.size);
    if (text === wanted || holdsAddress) exact.push(entry);
    else if (words.every((word) => text.includes(word))) others.push(entry);
  }
  return exact.concat(others);
}
