import { computed, useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useLayoutEffect } from "preact/hooks";
import type { TokenInfo } from "../../../api/enriched/types.ts";
import { printable } from "../../text.ts";
import { askForName, askForPrototype, copyCode, follow, saveCode, verify } from "../actions.ts";
import { focus } from "../keys.ts";
import { selectedToken, selectedTokenIndexes, selection, selectToken } from "../selection.ts";
import { failure, shown } from "../state.ts";
import { IconButton } from "../widgets/icons.tsx";
import { Rows } from "../widgets/rows.tsx";
import { cutIntoLines, nextToken } from "./code-lines.ts";
import { Problems, WarningMark, warningsByAddress } from "./problems.tsx";

const NAMES = new Set(["variable", "function", "global", "label", "field"]);

const code = computed(() => cutIntoLines(shown.value?.tokens ?? []));

const isWord = ({ kind }: TokenInfo): boolean => kind !== "whitespace" && kind !== "punctuation";

export function CodePane(): VNode {
  return (
    <section class="pane" aria-label="C" data-function={shown.value?.address.toString(16)}>
      <div class="bar">
        <h2>C</h2>
        <Find />
        <button type="button" title="Rename the selection (n)" onClick={askForName}>
          Rename
        </button>
        <button type="button" title="Give a prototype (y)" onClick={askForPrototype}>
          Prototype
        </button>
        <button type="button" title="Run the machine code and the C side by side (v)" onClick={verify}>
          Verify
        </button>
        <IconButton icon="copy" label="Copy the C" onClick={copyCode} />
        <IconButton icon="save" label="Save the C" onClick={saveCode} />
      </div>
      <Problems />
      {failure.value !== null && (
        <p class="empty" role="alert">
          {printable(failure.value)}
        </p>
      )}
      {code.value.lines.length > 0 && <Listing />}
    </section>
  );
}

function Listing(): VNode {
  const tokens = shown.value?.tokens ?? [];
  const { lines, lineOfToken } = code.value;
  const marked = selectedTokenIndexes.value;
  const cursor = selection.value?.tokenIndex ?? marked.values().next().value ?? -1;
  const active = lineOfToken[cursor] ?? -1;
  const name = selectedToken.value && NAMES.has(selectedToken.value.kind) ? selectedToken.value.text : null;

  useLayoutEffect(() => {
    document.querySelector(`#code [data-token="${cursor}"]`)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, [cursor]);

  const moveToLine = (line: number): void => {
    const step = line < active && line > 0 ? -1 : 1;
    for (let at = line; at >= 0 && at < lines.length; at += step) {
      const visible = lines[at].filter(({ tokenIndex }) => tokens[tokenIndex].kind !== "whitespace");
      const piece = visible.find(({ tokenIndex }) => tokens[tokenIndex].address !== null) ?? visible[0];
      if (piece === undefined || piece.tokenIndex === cursor) continue;
      selectToken(piece.tokenIndex);
      return;
    }
  };
  const classOfToken = (index: number): string => {
    const { kind, text } = tokens[index];
    if (index === selection.value?.tokenIndex) return `${kind} marked cursor`;
    return marked.has(index) ? `${kind} marked` : text === name ? `${kind} same` : kind;
  };
  return (
    <Rows
      id="code"
      label="C code"
      count={lines.length}
      active={active}
      subject={shown.value?.address}
      margin={60}
      onMove={moveToLine}
      onOpen={follow}
      onClick={(line, { target }) => {
        const index = (target as HTMLElement).dataset.token;
        if (index !== undefined) selectToken(Number(index));
        else if (line !== active && getSelection()?.isCollapsed) moveToLine(line);
      }}
      onKeyDown={(event) => {
        if (event.altKey || (event.key !== "ArrowLeft" && event.key !== "ArrowRight")) return;
        event.preventDefault();
        selectToken(nextToken(tokens, cursor, event.key === "ArrowLeft" ? -1 : 1, isWord));
      }}
      renderRow={(line) => (
        <>
          <span class="line-number" data-number={line + 1} />
          {lines[line].map(({ tokenIndex, text }) =>
            tokens[tokenIndex].kind === "whitespace" ? (
              text
            ) : (
              <span key={tokenIndex} class={classOfToken(tokenIndex)} data-token={tokenIndex}>
                {text}
              </span>
            ),
          )}
          <WarningMark
            warnings={lines[line].flatMap(
              ({ tokenIndex }) => warningsByAddress.value.get(tokens[tokenIndex].address) ?? [],
            )}
          />
        </>
      )}
    />
  );
}

function Find(): VNode {
  const isMissing = useSignal(false);
  const find = (input: HTMLInputElement, skip: number, step: 1 | -1): void => {
    const wanted = input.value.toLowerCase();
    const from = (selection.value?.tokenIndex ?? 0) - 1 + skip;
    const found = nextToken(shown.value?.tokens ?? [], from, step, ({ text }) => text.toLowerCase().includes(wanted));
    isMissing.value = found < 0;
    if (wanted !== "") selectToken(found, "elsewhere");
  };
  return (
    <input
      id="find"
      type="search"
      aria-label="Find in the C"
      aria-invalid={isMissing.value}
      placeholder="Find"
      autocomplete="off"
      spellcheck={false}
      onInput={({ currentTarget }) => find(currentTarget, 0, 1)}
      onKeyDown={({ key, shiftKey, currentTarget }) => {
        if (key === "Enter") find(currentTarget, 1, shiftKey ? -1 : 1);
        if (key === "Escape") focus("code");
      }}
    />
  );
}
