import { lstatSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ConfigurationError } from "../../api/errors.ts";
import { fileFailure } from "../files.ts";
import { type Job, type Product, sha256, type Tally } from "./job.ts";

export const STATE_FOLDER = ".flatline-batch";
const STATE_VERSION = 1;
const EXTENSIONS = ["c", "jsonl"] as const;

/** Written after an input's output, so one that exists vouches for it. A stored format. */
interface Receipt {
  readonly formatVersion: number;
  readonly file: string;
  readonly fileHash: string;
  readonly settingsHash: string;
  /** The size of each output file, by extension. */
  readonly outputs: Partial<Record<(typeof EXTENSIONS)[number], number>>;
  readonly tally: Tally;
}

/** The output folder. Every file appears whole, by a rename, and no link inside the folder is followed. */
export class Store {
  readonly #root: string;
  readonly #settingsHash: string;
  readonly #draft: string;

  constructor(root: string, settingsHash: string) {
    this.#root = root;
    this.#settingsHash = settingsHash;
    const drafts = join(STATE_FOLDER, "drafts");
    this.#draft = join(root, drafts, String(process.pid));
    try {
      mkdirSync(root, { recursive: true });
      this.#makeFolders(drafts);
      for (const draft of readdirSync(join(root, drafts))) {
        if (!isAnotherProcess(Number(draft))) rmSync(join(root, drafts, draft), { force: true });
      }
    } catch (cause) {
      throw fileFailure(`write to ${root}`, cause);
    }
  }

  /** What an earlier run found, if it had the same input and settings and its output is still there. */
  finished(job: Job): Tally | null {
    const receipt = this.#receipt(job);
    if (receipt?.fileHash !== job.sha256 || receipt.settingsHash !== this.#settingsHash) return null;
    const isWhole = Object.entries(receipt.outputs).every(
      ([extension, size]) => sizeOf(join(this.#root, `${job.name}.${extension}`)) === size,
    );
    return isWhole ? receipt.tally : null;
  }

  keep(job: Job, product: Product): void {
    const earlier = this.#receipt(job);
    const outputs: Receipt["outputs"] = {};
    this.#remove(receiptPath(job));
    for (const extension of EXTENSIONS) {
      const content = product[extension];
      if (content !== null) {
        this.#write(`${job.name}.${extension}`, content);
        outputs[extension] = content.length;
      } else if (earlier?.outputs[extension] !== undefined) {
        this.#remove(`${job.name}.${extension}`);
      }
    }
    const receipt: Receipt = {
      formatVersion: STATE_VERSION,
      file: job.name,
      fileHash: job.sha256,
      settingsHash: this.#settingsHash,
      outputs,
      tally: product.tally,
    };
    this.#write(receiptPath(job), `${JSON.stringify(receipt)}\n`);
  }

  /** A damaged receipt counts as none: the input is done again. */
  #receipt(job: Job): Receipt | null {
    let receipt: Receipt | null;
    try {
      receipt = JSON.parse(readFileSync(join(this.#root, receiptPath(job)), "utf8"));
    } catch {
      return null;
    }
    if (receipt !== null && receipt.formatVersion > STATE_VERSION) {
      throw new ConfigurationError(
        `${this.#root} holds batch state of format version ${receipt.formatVersion}, from a later flatline; ` +
          "upgrade flatline, or name another --out-dir",
      );
    }
    return receipt?.outputs && receipt.tally?.functionErrors ? receipt : null;
  }

  #write(path: string, content: Uint8Array | string): void {
    try {
      this.#makeFolders(dirname(path));
      writeFileSync(this.#draft, content, { flag: "wx" });
      renameSync(this.#draft, join(this.#root, path));
    } catch (cause) {
      rmSync(this.#draft, { force: true });
      throw fileFailure(`write ${join(this.#root, path)}`, cause);
    }
  }

  #remove(path: string): void {
    try {
      this.#makeFolders(dirname(path));
      rmSync(join(this.#root, path), { force: true });
    } catch (cause) {
      throw fileFailure(`remove ${join(this.#root, path)}`, cause);
    }
  }

  #makeFolders(path: string): void {
    let folder = this.#root;
    for (const part of path.split(/[/\\]/).filter((name) => name !== ".")) {
      folder = join(folder, part);
      const status = lstatSync(folder, { throwIfNoEntry: false });
      if (status === undefined) mkdirSync(folder, { recursive: true });
      else if (!status.isDirectory()) throw new Error(`${folder} is a link or a file, where a folder is needed`);
    }
  }
}

function receiptPath({ name }: Job): string {
  const hash = sha256(name);
  return join(STATE_FOLDER, "done", hash.slice(0, 2), `${hash.slice(2, 32)}.json`);
}

function sizeOf(path: string): number | null {
  try {
    return lstatSync(path).size;
  } catch {
    return null;
  }
}

function isAnotherProcess(id: number): boolean {
  try {
    return id > 0 && id !== process.pid && process.kill(id, 0);
  } catch {
    return false;
  }
}
