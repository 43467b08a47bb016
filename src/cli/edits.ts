import type { Binary } from "../api/binary.ts";
import { InvalidArgumentError } from "../api/errors.ts";
import type { LoadBinaryOptions } from "../api/file.ts";
import type { Session } from "../api/session.ts";
import { type Edits, NO_EDITS, parseEdits } from "../edits/edits.ts";
import { loadWithEdits } from "../edits/loading.ts";
import { decompileWithEdits } from "../edits/variables.ts";
import { decodeText } from "../formats/index.ts";
import { readInput, report } from "./io.ts";

/** `bytes` are those of the file that the edits are to be used on. */
export function readEdits(path: string | undefined, bytes: Uint8Array): Edits {
  if (path === undefined) return NO_EDITS;
  const text = decodeText(readInput(path));
  try {
    const edits = parseEdits(text);
    if (
      edits.sha256 !== null &&
      edits.sha256 !== process.getBuiltinModule("node:crypto").createHash("sha256").update(bytes).digest("hex")
    )
      report(`warning: ${path} was made for another file, so its addresses may not fit`);
    return edits;
  } catch (cause) {
    throw new InvalidArgumentError(`${path}: ${(cause as Error).message}`, { cause });
  }
}

/** Names of variables are an option of each call, so this binary adds them to the calls of every command. */
export function loadEdited(session: Session, bytes: Uint8Array, settings: LoadBinaryOptions, edits: Edits): Binary {
  const binary = loadWithEdits(session, bytes, settings, edits);
  if (edits.functions.every(({ variables }) => variables.length === 0)) return binary;
  const plain = { decompileFunction: binary.decompileFunction.bind(binary), toC: binary.toC.bind(binary) };
  binary.decompileFunction = (target, options) => decompileWithEdits(plain, edits, target, options);
  binary.toC = (options) => {
    report("warning: a whole file has other variables than its functions alone; their new names need --function");
    return plain.toC(options);
  };
  return binary;
}
