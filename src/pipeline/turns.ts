// Long work on the caller's thread pauses now and then, so that its other tasks, and so an abort signal, get a turn.
//
// Layer: pipeline. It may import verify and the layers before that.

export class Turns {
  readonly #milliseconds: number;
  #start = performance.now();

  constructor(milliseconds: number) {
    this.#milliseconds = milliseconds;
  }

  get isOver(): boolean {
    return performance.now() - this.#start > this.#milliseconds;
  }

  async pause(): Promise<void> {
    await new Promise((resume) => (globalThis.setImmediate ?? setTimeout)(resume));
    this.#start = performance.now();
  }
}
