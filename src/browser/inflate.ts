import { Inflate } from "pako";

/** Unpacks zlib data, and throws as soon as there are more than `maxSize` bytes. */
export function inflate(packed: Uint8Array, maxSize: number): Uint8Array {
  const inflater = new Inflate();
  const keep = inflater.onData.bind(inflater);
  let size = 0;
  inflater.onData = (chunk) => {
    size += chunk.length;
    if (size > maxSize) throw new RangeError(`the data unpacks to more than ${maxSize} bytes`);
    keep(chunk);
  };
  inflater.push(packed, true);
  if (inflater.err !== 0 || !inflater.ended) throw new Error(inflater.msg || "the data is cut short");
  return inflater.result;
}
