import type { Box, Layout, Point } from "../../graph/geometry.ts";

const [MIN_SCALE, MAX_SCALE] = [0.02, 3];
/** Below this, text cannot be read, so a graph that would need less starts on one node. */
const READABLE_SCALE = 0.6;
const START_SCALE = 0.85;
const MARGIN = 16;

/** Which part of a picture the pane shows. It moves the picture itself, so that panning draws nothing anew. */
export class Camera {
  readonly #frame: HTMLElement;
  #x = 0;
  #y = 0;
  #scale = 1;

  constructor(frame: HTMLElement) {
    this.#frame = frame;
  }

  pan(right: number, down: number): void {
    this.#move(this.#x + right, this.#y + down, this.#scale);
  }

  /** The point `around`, in the pane's pixels, stays where it is. */
  zoom(factor: number, around: Point = { x: this.#frame.clientWidth / 2, y: this.#frame.clientHeight / 2 }): void {
    const scale = Math.min(MAX_SCALE, Math.max(MIN_SCALE, this.#scale * factor));
    const ratio = scale / this.#scale;
    this.#move(around.x - (around.x - this.#x) * ratio, around.y - (around.y - this.#y) * ratio, scale);
  }

  fit({ width, height }: Layout): void {
    const { clientWidth, clientHeight } = this.#frame;
    const scale = Math.min(1, clientWidth / width, clientHeight / height);
    this.#move((clientWidth - width * scale) / 2, (clientHeight - height * scale) / 2, scale);
  }

  /** All of a small graph, or else the surroundings of one node. */
  start(layout: Layout, node: Box | undefined): void {
    this.fit(layout);
    if (this.#scale >= READABLE_SCALE || node === undefined) return;
    this.#scale = START_SCALE;
    this.#centre(node);
    this.pan(0, -Math.max(0, this.#y));
  }

  reveal(box: Box): void {
    const [left, top] = [this.#x + box.x * this.#scale, this.#y + box.y * this.#scale];
    const [right, bottom] = [left + box.width * this.#scale, top + box.height * this.#scale];
    if (left < 0 || top < 0 || right > this.#frame.clientWidth || bottom > this.#frame.clientHeight) this.#centre(box);
  }

  /** After a new layout, puts a node back where it was on the screen. */
  hold(before: Box, after: Box): void {
    this.pan((before.x - after.x) * this.#scale, (before.y - after.y) * this.#scale);
  }

  /** A box too large for the pane shows its top left. */
  #centre({ x, y, width, height }: Box): void {
    const scale = this.#scale;
    const left = Math.max(MARGIN, (this.#frame.clientWidth - width * scale) / 2);
    const top = Math.max(MARGIN, (this.#frame.clientHeight - height * scale) / 2);
    this.#move(left - x * scale, top - y * scale, scale);
  }

  #move(x: number, y: number, scale: number): void {
    [this.#x, this.#y, this.#scale] = [x, y, scale];
    this.#frame.querySelector("svg")?.style.setProperty("transform", `translate(${x}px, ${y}px) scale(${scale})`);
  }
}
