import { Graphviz } from "@hpcc-js/wasm-graphviz";
import { parseXml } from "@rgrove/parse-xml";
import { expect, test } from "vitest";
import { callDiagram } from "../../src/xray/graph/calls.ts";
import { toDot } from "../../src/xray/graph/dot.ts";
import { layOut } from "../../src/xray/graph/layout.ts";
import { neighbourhood } from "../../src/xray/graph/neighbourhood.ts";
import { toSvg } from "../../src/xray/graph/svg.ts";

const HOSTILE = ["<script>alert(1)</script>", '"]; evil -> x; //', "back\\", "\\N &amp; \\G", "]]>'"];
const functionAt = (index, name = `f${index}`) => ({ name, address: BigInt(index) });
const hostile = callDiagram(
  [functionAt(0, HOSTILE[1])],
  [...HOSTILE, "a\0\n\u202eb"].map((name) => [functionAt(0, HOSTILE[1]), { name, address: null }]),
);
const LABELS = [HOSTILE[1], ...HOSTILE, "a\\u{0}\\n\\u{202e}b"];

const elementsOf = (node) =>
  (node.children ?? []).flatMap((child) => (child.name ? [child, ...elementsOf(child)] : []));

test("names stay text in SVG", async () => {
  const elements = elementsOf(parseXml(toSvg(await layOut(hostile))));
  expect(elements.filter(({ name }) => name === "text").map(({ text }) => text)).toEqual(LABELS);
  expect(new Set(elements.map(({ name }) => name))).toEqual(
    new Set(["svg", "title", "rect", "g", "path", "polygon", "text"]),
  );
});

test("names stay text in DOT, as Graphviz draws it", async () => {
  const elements = elementsOf(parseXml((await Graphviz.load()).dot(toDot(hostile))));
  const [title, ...labels] = elements.filter(({ name }) => name === "text").map(({ text }) => text);
  expect([title, ...labels.sort()]).toEqual([hostile.title, ...LABELS.toSorted()]);
});

test("boxes do not overlap, and each edge runs from its source to its target, in loops too", async () => {
  const pairs = ["01", "12", "20", "11", "03", "32", "30"];
  const calls = pairs.map(([from, to]) => [functionAt(Number(from)), functionAt(Number(to))]);
  const { nodes, edges, width, height } = await layOut(callDiagram([], calls));
  const isNear = ({ x, y }, box, slack) =>
    x > box.x - slack && x < box.x + box.width + slack && y > box.y - slack && y < box.y + box.height + slack;
  for (const node of nodes) {
    expect(isNear(node, { x: 0, y: 0, width: width - node.width, height: height - node.height }, 0)).toBe(true);
    expect(nodes.filter((other) => isNear(node, other, 1))).toEqual([node]);
  }
  const boxOf = (id) => nodes.find((node) => node.id === id);
  expect(
    edges.map(({ from, to, points, tip }) => isNear(points[0], boxOf(from), 3) && isNear(tip, boxOf(to), 3)),
  ).toEqual(pairs.map(() => true));
});

test("a neighbourhood does not spread through a hub", () => {
  const spokes = Array.from({ length: 50 }, (_, index) => [functionAt(0), functionAt(index + 1)]);
  const tail = [50, 51, 52].map((index) => [functionAt(index), functionAt(index + 1)]);
  const { nodes } = neighbourhood(callDiagram([], [...spokes, ...tail]), "function:0x32", 5);
  expect(nodes.map(({ lines }) => lines[0].text)).toEqual(["f0", "f50", "f51", "f52", "f53"]);
});

test("a neighbourhood holds the nearest nodes, and counts those that it cuts off", () => {
  const chain = Array.from({ length: 99 }, (_, index) => [functionAt(index), functionAt(index + 1)]);
  const { nodes, edges } = neighbourhood(callDiagram([], chain), "function:0x32", 5);
  expect(nodes.map(({ lines, hiddenCount }) => `${lines[0].text}+${hiddenCount}`)).toEqual([
    "f48+1",
    "f49+0",
    "f50+0",
    "f51+0",
    "f52+1",
  ]);
  expect(edges).toHaveLength(4);
});
