// The entry point of a thread that decompiles one file at a time.
import { parentPort, workerData } from "node:worker_threads";
import { asErrorItem } from "../error-item.ts";
import { DecompilerSession } from "../session.ts";
import { failedProduct, type Job, type Product, type Tally } from "./job.ts";
import { functionRecord } from "./records.ts";

const session = new DecompilerSession({ runtimeDataDir: workerData.runtimeDataDir });

parentPort?.on("message", async ({ job, bytes }: { job: Job; bytes: Uint8Array }) => {
  parentPort?.postMessage(await decompileFile(job, bytes).catch((error) => failedProduct(job, asErrorItem(error))));
});

async function decompileFile(job: Job, bytes: Uint8Array): Promise<Product> {
  const { jsonl, languageId, compilerSpec, baseAddress, declarations, maxInstructions, timeoutMs } = job.settings;
  const binary = session.loadBinary(bytes, {
    languageId,
    compilerSpec,
    baseAddress: baseAddress === undefined ? undefined : BigInt(baseAddress),
    declarations,
  });
  const records: { address: bigint; line: Buffer }[] = [];
  const functionErrors: Tally["functionErrors"] = {};
  let functions = 0;
  let incomplete = 0;
  let isRetryable = false;
  const { cCode, error } = await binary.toC({
    jobs: 1,
    analysisBudget: { maxInstructions, timeoutMs },
    onFunction(result) {
      const { entryAddress: address, isComplete } = result.functionInfo;
      functions++;
      if (!isComplete) incomplete++;
      if (result.error !== null) {
        functionErrors[result.error.category] = (functionErrors[result.error.category] ?? 0) + 1;
        isRetryable ||= result.error.retryable;
      }
      if (jsonl) records.push({ address, line: Buffer.from(functionRecord(job, result, binary.calleesOf(address))) });
    },
  });
  records.sort((a, b) => Number(a.address - b.address));
  return {
    tally: { functions, incomplete, functionErrors, error: error && { ...error, retryable: isRetryable } },
    c: Buffer.from(cCode),
    jsonl: jsonl ? Buffer.concat(records.map(({ line }) => line)) : null,
  };
}
