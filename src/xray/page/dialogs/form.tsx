import { useSignal } from "@preact/signals";
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { printable } from "../../text.ts";
import { dialog, messageOf } from "../state.ts";

interface Props {
  readonly title: string;
  readonly submitLabel?: string;
  readonly children: ComponentChildren;
  /** Gets each field's text by its name. If it throws, the dialog stays, with the message and all that was typed. */
  onSubmit?(field: (name: string) => string): Promise<void>;
}

export function FormDialog({ title, submitLabel, children, onSubmit }: Props): VNode {
  const element = useRef<HTMLDialogElement>(null);
  const problem = useSignal<string | null>(null);
  const isWorking = useSignal(false);
  useLayoutEffect(() => {
    element.current?.showModal();
    element.current?.querySelector<HTMLInputElement>("input[data-selected]")?.select();
  }, []);

  const submit = async (form: HTMLFormElement): Promise<void> => {
    if (isWorking.value) return;
    const fields = new FormData(form);
    isWorking.value = true;
    try {
      await onSubmit?.((name) => `${fields.get(name) ?? ""}`.trim());
      element.current?.close();
    } catch (error) {
      problem.value = printable(messageOf(error));
    }
    isWorking.value = false;
  };
  return (
    <dialog ref={element} aria-labelledby="dialog-title" onClose={() => (dialog.value = null)}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          void submit(event.currentTarget);
        }}
        onKeyDown={({ key, ctrlKey, metaKey, currentTarget }) => {
          if (key === "Enter" && (ctrlKey || metaKey)) currentTarget.requestSubmit();
        }}
      >
        <h2 id="dialog-title">{title}</h2>
        {children}
        {problem.value !== null && (
          <p class="bad" role="alert">
            {problem.value}
          </p>
        )}
        <div class="buttons">
          {isWorking.value && <span class="spinner" />}
          <button type="button" class="outlined" onClick={() => element.current?.close()}>
            {onSubmit === undefined ? "Close" : "Cancel"}
          </button>
          {onSubmit !== undefined && (
            <button type="submit" class="primary">
              {submitLabel}
            </button>
          )}
        </div>
      </form>
    </dialog>
  );
}
