/** Lets work in, first come first served, while the sum of its weights stays within a capacity. */
export class Gate {
  readonly #capacity: number;
  readonly #waiting: { readonly weight: number; readonly admit: () => void }[] = [];
  #used = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** Gives the function that leaves. What is heavier than the capacity goes in alone. */
  async enter(wanted: number): Promise<() => void> {
    const weight = Math.min(wanted, this.#capacity);
    await new Promise<void>((admit) => {
      this.#waiting.push({ weight, admit });
      this.#admit();
    });
    return () => {
      this.#used -= weight;
      this.#admit();
    };
  }

  #admit(): void {
    while (this.#waiting.length > 0 && this.#used + this.#waiting[0].weight <= this.#capacity) {
      const [{ weight, admit }] = this.#waiting.splice(0, 1);
      this.#used += weight;
      admit();
    }
  }
}
