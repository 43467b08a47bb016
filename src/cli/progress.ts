import type { Progress } from "../api/binary-types.ts";

const QUIET_MILLISECONDS = 500;
const INTERVAL_MILLISECONDS = 100;
const CLEAR_LINE = "\r\x1b[K";

/** One line on a terminal, for work that takes a while; nothing for a pipe. */
export function progressBar(
  stream: NodeJS.WriteStream = process.stderr,
): { show(progress: Progress): void; clear(): void } | undefined {
  if (!stream.isTTY) return undefined;
  const start = performance.now();
  let shownAt = 0;
  return {
    show({ fraction, total }) {
      const elapsed = performance.now() - start;
      if (elapsed < QUIET_MILLISECONDS || elapsed - shownAt < INTERVAL_MILLISECONDS || fraction === 0) return;
      shownAt = elapsed;
      const seconds = Math.ceil((elapsed * (1 - fraction)) / fraction / 1000);
      const left = seconds < 100 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
      stream.write(`${CLEAR_LINE}${Math.floor(fraction * 100)} % of ${total} functions, about ${left} left`);
    },
    clear() {
      if (shownAt > 0) stream.write(CLEAR_LINE);
    },
  };
}
