// Makes the two drivers ready to run. Each function gives the command, to which the path of the work is added.
import { join } from "node:path";
import { build } from "esbuild";
import { run, runOrThrow, SetupError } from "../support/commands.ts";
import { CACHE, cachedFolder } from "../support/install.ts";

export const PEER_VERSION = "0.1.2";
/** The processor data that `scripts/fetch-data.ts` gives flatline, so that both decode the same p-code. */
const PEER_DATA = "ghidra-sleigh==12.0.4";

/** Compiles the driver beforehand: a TypeScript loader would add to its time and memory. */
export async function flatlineDriver(): Promise<string[]> {
  const outfile = join(CACHE, "driver.mjs");
  await build({ entryPoints: [join(import.meta.dirname, "driver.ts")], format: "esm", outfile });
  return [process.execPath, outfile];
}

/** Installs the peer into a virtual environment on first use. */
export async function peerDriver(python: string): Promise<string[]> {
  const environment = await cachedFolder(`python-flatline-${PEER_VERSION}`, async (folder) => {
    // pyenv hides the versions that are installed but not selected.
    const env = { PYENV_VERSION: "3.13", ...process.env };
    await requirePython(python, env);
    await runOrThrow("make a virtual environment", [python, "-m", "venv", folder], { env });
    const install = [join(folder, "bin/python"), "-m", "pip", "install", `flatline==${PEER_VERSION}`, PEER_DATA];
    await runOrThrow("install the Python flatline", install);
  });
  return [join(environment, "bin/python"), join(import.meta.dirname, "driver.py")];
}

async function requirePython(python: string, env: NodeJS.ProcessEnv): Promise<void> {
  const check = await run([python, "-c", "import sys; sys.exit(sys.version_info < (3, 13))"], { env }).catch(
    () => null,
  );
  if (check?.status !== 0) {
    throw new SetupError(`${python} is missing or too old: the peer needs Python 3.13, which --python can name`);
  }
}
