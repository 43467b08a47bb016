import type { Binary } from "../api/binary.ts";
import type { LoadBinaryOptions } from "../api/file.ts";
import type { Session } from "../api/session.ts";
import type { Edits } from "./edits.ts";

/** Loads a file with the edits' names and prototypes. The options' own declarations may define types for them. */
export function loadWithEdits(
  session: Session,
  bytes: Uint8Array,
  options: LoadBinaryOptions,
  { functions }: Edits,
): Binary {
  const plain = session.loadBinary(bytes, options);
  const named = functions.flatMap(({ address, name }) => (name === null ? [] : [{ address, name }]));
  const prototypes = functions.flatMap(({ prototype }) => (prototype === null ? [] : [`${prototype};`]));
  if (named.length + prototypes.length === 0) return plain;
  const renamed = new Set(named.map(({ address }) => address));
  return session.loadBinary(bytes, {
    ...options,
    symbols: [
      ...(options.symbols ?? []).filter(({ address }) => !renamed.has(BigInt(address))),
      ...named.map(({ address, name }) => ({ address: codePointer(session, plain, address), name })),
    ],
    declarations: [options.declarations ?? [], prototypes].flat().join("\n") || undefined,
  });
}

/** A symbol's address also picks the instruction set, so a Thumb function must be named at its odd one. */
function codePointer(session: Session, binary: Binary, address: bigint): bigint {
  const odd = address | 1n;
  const region = binary.regions.find(
    (region) => region.executable && region.address <= address && odd < region.address + BigInt(region.bytes.length),
  );
  if (region === undefined || odd === address) return address;
  const { languageId } = binary;
  const [other] = session.disassemble({
    memoryImage: region.bytes,
    baseAddress: region.address,
    address: odd,
    languageId,
    count: 1,
  });
  if (other?.address !== address) return address;
  const current = binary.disassemble(address).find((instruction) => instruction.address === address);
  return current?.mnemonic === other.mnemonic && current.operands === other.operands && current.length === other.length
    ? odd
    : address;
}
