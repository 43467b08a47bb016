// Finding callers takes an analysis of the whole file, so a second engine does it, and the first stays free.
import { computed, effect, signal } from "@preact/signals";
import type { CallPartner } from "../../api/binary-types.ts";
import { hex } from "../../pcode/hex.ts";
import type { Source } from "../views.ts";
import { WorkerClient } from "../workers/calls.ts";
import type { EngineService } from "../workers/engine.ts";
import { file, functionsByAddress, messageOf, shown } from "./state.ts";

const indexer = new WorkerClient<EngineService>("engine-worker.js");
const found = signal<{ readonly of: bigint; readonly addresses: readonly bigint[] } | null>(null);
const shownAddress = computed(() => shown.value?.address);
let indexed: Source | undefined;

export const callersFailure = signal<string | null>(null);

/** Of the function that is shown. Null until they are known. */
export const callers = computed((): readonly CallPartner[] | null => {
  if (found.value === null || found.value.of !== shownAddress.value) return null;
  return found.value.addresses.map(
    (address) => functionsByAddress.value.get(address) ?? { name: hex(address), address },
  );
});

/** Keeps `callers` up to date. Returns the function that ends this. */
export function followCallers(): () => void {
  const endEffect = effect(() => {
    const address = shownAddress.value;
    const current = file.value;
    if (current === null || address === undefined) return;
    if (current.source !== indexed) {
      indexed = current.source;
      found.value = null;
      indexer.stop("another file was opened");
      // If this fails, so does the next call, which says so.
      indexer.call("open", current.source, current.sha256, current.edits).catch(() => undefined);
    }
    callersFailure.value = null;
    indexer.call("callers", address).then(
      (addresses) => (found.value = { of: address, addresses }),
      (error) => {
        if (current.source === indexed) callersFailure.value = messageOf(error);
      },
    );
  });
  return () => {
    endEffect();
    indexed = undefined;
    indexer.stop("the file was closed");
  };
}
