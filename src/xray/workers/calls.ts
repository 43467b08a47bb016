// Method calls from the page to a worker. Unlike a plain proxy, a call can be given up by ending the worker.

type Methods<Service> = { [Name in keyof Service]: (...parameters: never[]) => unknown };

interface Question {
  readonly id: number;
  readonly method: string;
  readonly parameters: never[];
}

type Answer = { readonly id: number } & ({ readonly value: unknown } | { readonly error: string });

/** In a worker: answers one call at a time, in order. */
export function answerCalls<Service extends Methods<Service>>(service: Service): void {
  let queue = Promise.resolve();
  addEventListener("message", ({ data: { id, method, parameters } }: MessageEvent<Question>) => {
    queue = queue.then(async () => {
      try {
        postMessage({ id, value: await service[method as keyof Service](...parameters) } satisfies Answer);
      } catch (error) {
        postMessage({ id, error: error instanceof Error ? error.message : String(error) } satisfies Answer);
      }
    });
  });
}

export class WorkerClient<Service extends Methods<Service>> {
  readonly #url: string;
  readonly #waiting = new Map<number, { resolve(value: never): void; reject(error: Error): void }>();
  #worker: Worker | null = null;
  #lastId = 0;

  constructor(url: string) {
    this.#url = url;
  }

  call<Name extends keyof Service & string>(
    method: Name,
    ...parameters: Parameters<Service[Name]>
  ): Promise<Awaited<ReturnType<Service[Name]>>> {
    this.#worker ??= this.#start();
    const id = ++this.#lastId;
    this.#worker.postMessage({ id, method, parameters });
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
  }

  /** Fails the calls that are under way. The next call starts a new worker. */
  stop(reason: string): void {
    this.#worker?.terminate();
    this.#worker = null;
    for (const { reject } of this.#waiting.values()) reject(new Error(reason));
    this.#waiting.clear();
  }

  #start(): Worker {
    const worker = new Worker(this.#url, { type: "module" });
    worker.addEventListener("message", ({ data }: MessageEvent<Answer>) => {
      const caller = this.#waiting.get(data.id);
      this.#waiting.delete(data.id);
      if ("error" in data) caller?.reject(new Error(data.error));
      else caller?.resolve(data.value as never);
    });
    worker.addEventListener("error", ({ message }) => {
      this.stop(message ?? `${this.#url} cannot be loaded; is the server still running?`);
    });
    return worker;
  }
}
