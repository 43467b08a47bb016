// Finds the data that a signal handler or a second thread may touch while other code runs. A C compiler is free to keep
// a plain variable in a register, and to drop or reorder its stores, so every direct access to such data is volatile.
//
//     signal(SIGSEGV, on_fault);      all that `on_fault` and its callees name is shared
//
// A handler is any function whose address is named by a function that installs one. Code that takes a lock needs
// nothing of this, since the call of the lock orders its accesses.
//
// Layer: program. It may import c/print and the layers before that.

import type { Summary } from "../signatures/summary.ts";
import type { CallTarget } from "../state/environment.ts";
import type { Program } from "./program.ts";

const INSTALLERS =
  /^_{0,2}((bsd_|sysv_)?signal|sigaction|sigset|pthread_create|thrd_create|clone|timer_create|CreateThread|beginthread(ex)?|SetConsoleCtrlHandler)$/;
const LOCKS = /^(pthread_(mutex|spin|rwlock)_\w*lock|mtx_lock|EnterCriticalSection|AcquireSRWLock\w+)$/;

/** What a handler reaches beyond so many functions is the program at large, which has its own ways to take turns. */
const MAX_FUNCTIONS = 12;

export function findSharedData(
  program: Program,
  summaries: ReadonlyMap<CallTarget | null, { readonly summary: Summary }>,
): Set<bigint> {
  const nameOf = (target: CallTarget): string =>
    typeof target === "string" ? target : (program.functions.of(target)?.name ?? "");
  const matching = (pattern: RegExp): Set<CallTarget | null | undefined> => {
    const targets = [...program.layout.imports.keys(), ...summaries.keys()];
    return new Set(targets.filter((target) => target !== null && pattern.test(nameOf(target))));
  };
  const shared = new Set<bigint>();
  const installers = matching(INSTALLERS);
  if (installers.size === 0) return shared;
  const locks = matching(LOCKS);
  const handlers = [...summaries.values()]
    .filter(({ summary }) => summary.calls.some((call) => installers.has(call?.target)))
    .flatMap(({ summary }) => summary.addresses.flatMap((address) => [address, ...pointersAt(program, address)]))
    .filter((address) => summaries.has(address));
  for (const handler of new Set(handlers)) {
    const reached = new Set<CallTarget | null>([handler]);
    for (const pointer of reached) {
      const summary = summaries.get(pointer)?.summary;
      if (summary === undefined || summary.calls.some((call) => locks.has(call?.target))) continue;
      for (const address of summary.addresses) if (!program.addresses.isConstant(address)) shared.add(address);
      for (const call of summary.calls) {
        if (call !== null && summaries.has(call.target) && reached.size < MAX_FUNCTIONS) reached.add(call.target);
      }
    }
  }
  return shared;
}

/** A `struct sigaction` may lie ready in the data, with its handler in the first or the second word. */
function pointersAt({ pointers, target }: Program, address: bigint): bigint[] {
  const slots = [address, address + BigInt(target.abi.model.pointerSize)].map((at) => pointers.all.get(at));
  return slots.flatMap((slot) => (slot?.kind === "address" ? [slot.address] : []));
}
