import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { LanguageCompilerPair } from "../../../api/result-types.ts";
import { isAddress, printable } from "../../text.ts";
import type { Source } from "../../views.ts";
import { openSource } from "../navigation.ts";
import { engine, showError } from "../state.ts";
import { preference } from "../storage.ts";
import { FormDialog } from "./form.tsx";

const lastLanguageId = preference("language", "x86:LE:64:default");

export function HexDialog(): VNode {
  const open = async (field: (name: string) => string): Promise<void> => {
    const bytes = new TextEncoder().encode(field("hex"));
    await openSource({ name: "pasted hex", bytes, isHex: true, ...targetOf(field) });
    lastLanguageId.value = field("language");
  };
  return (
    <FormDialog title="Paste hex" submitLabel="Decompile" onSubmit={open}>
      <label>
        Bytes: plain, as a C array, or from xxd, hexdump or objdump
        <textarea name="hex" rows={8} required spellcheck={false} placeholder="8d 04 7f c3" />
      </label>
      <TargetFields initial={lastLanguageId.value} />
    </FormDialog>
  );
}

/** For a file that does not say all that is needed: bare code, a hex dump, an archive. */
export function SettingsDialog({ source }: { readonly source: Source }): VNode {
  const open = (field: (name: string) => string): Promise<void> =>
    openSource({ ...source, ...targetOf(field), isHex: field("isHex") !== "", member: field("member") || undefined });
  return (
    <FormDialog title={`Open ${printable(source.name)}`} submitLabel="Open" onSubmit={open}>
      <TargetFields initial="" />
      <label>
        Member of an archive, or architecture of a universal binary
        <input name="member" autocomplete="off" spellcheck={false} />
      </label>
      <label class="inline">
        <input name="isHex" type="checkbox" />
        The file is a hex dump
      </label>
    </FormDialog>
  );
}

function targetOf(field: (name: string) => string): Pick<Source, "languageId" | "compilerSpec" | "baseAddress"> {
  const base = field("base");
  if (base !== "" && !isAddress(base)) throw new Error("the base address is hexadecimal with 0x, or decimal");
  return {
    languageId: field("language") || undefined,
    compilerSpec: field("compiler") || undefined,
    baseAddress: base || undefined,
  };
}

/** An empty `initial` leaves the processor to the file. */
function TargetFields({ initial }: { readonly initial: string }): VNode {
  const pairs = useSignal<readonly LanguageCompilerPair[]>([]);
  const language = useSignal(initial);
  useEffect(() => {
    engine.call("listTargets").then((found) => (pairs.value = found), showError);
  }, []);
  const languages = [...new Set([initial, ...pairs.value.map(({ languageId }) => languageId)])].sort();
  const compilers = pairs.value.flatMap(({ languageId, compilerSpec }) =>
    languageId === language.value ? compilerSpec : [],
  );
  const usual = ["default", "gcc"].find((id) => compilers.includes(id));
  return (
    <div class="fields">
      <label>
        Processor
        <select
          name="language"
          value={language.value}
          onChange={({ currentTarget }) => (language.value = currentTarget.value)}
        >
          {languages.map((id) => (
            <option key={id} value={id}>
              {id || "as the file says"}
            </option>
          ))}
        </select>
      </label>
      <label>
        Compiler
        <select name="compiler" key={`${language.value} ${compilers.length}`}>
          {[...new Set([usual ?? [], compilers].flat())].map((id) => (
            <option key={id}>{id}</option>
          ))}
        </select>
      </label>
      <label>
        Base address
        <input name="base" placeholder="0x0" autocomplete="off" spellcheck={false} />
      </label>
    </div>
  );
}
