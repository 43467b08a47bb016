// Enforces `timeoutMs`. Whatever can take long looks at the clock now and then.
//
// Layer: state. It may import simplify and the layers before that.

/** Ends the work on a function whose time is used up. */
export class OutOfTime extends Error {}

export class Clock {
  /** In the time of `performance.now()`. Each stage sets it anew, since a function waits between the stages. */
  deadline: number;

  constructor(deadline: number) {
    this.deadline = deadline;
  }

  check(): void {
    if (this.deadline !== Infinity && performance.now() > this.deadline) throw new OutOfTime("timeoutMs is used up");
  }
}
