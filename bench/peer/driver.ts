// Times the built package on some functions, in a process of its own. `driver.py` does the same for the peer.
import { readFileSync } from "node:fs";
import { DecompilerSession, FlatlineError } from "flatline";
import type { Timing, Work } from "./work.ts";

const { imagePath, languageId, compilerSpec, functions }: Work = JSON.parse(readFileSync(process.argv[2], "utf8"));
const memoryImage = readFileSync(imagePath);

const start = performance.now();
const session = new DecompilerSession();
const results = functions.map(({ address, size }) => {
  try {
    const { cCode, functionInfo, warnings } = session.decompileFunction({
      memoryImage,
      baseAddress: 0,
      functionAddress: address,
      functionSizeHint: size,
      languageId,
      compilerSpec,
    });
    return functionInfo.isComplete ? { cCode } : { problem: warnings.map(({ message }) => message).join("; ") };
  } catch (error) {
    if (error instanceof FlatlineError) return { problem: error.message };
    throw error;
  }
});
const seconds = (performance.now() - start) / 1000;

const timing: Timing = { seconds, processStatus: readFileSync("/proc/self/status", "utf8"), results };
console.log(JSON.stringify(timing));
