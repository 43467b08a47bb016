import { XmlElement as ParsedElement, parseXml } from "@rgrove/parse-xml";
import { ProcessorDataError } from "./errors.ts";

export interface XmlElement {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: readonly XmlElement[];
  readonly text: string;
}

export function readXml(bytes: Uint8Array, path: string): XmlElement {
  try {
    const { root } = parseXml(new TextDecoder().decode(bytes));
    if (root === null) throw new Error("no root element");
    return simplified(root);
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message.split("\n")[0] : "unreadable";
    throw new ProcessorDataError(`${path} is not well-formed XML (${reason}); restore the file`, { cause });
  }
}

function simplified(element: ParsedElement): XmlElement {
  const children = element.children.filter((child) => child instanceof ParsedElement).map(simplified);
  return {
    name: element.name,
    attributes: element.attributes,
    children,
    text: children.length > 0 ? "" : element.text,
  };
}

/** The elements at the end of a path of names. */
export function descendants(element: XmlElement, ...path: string[]): XmlElement[] {
  return path.reduce(
    (found, name) => found.flatMap(({ children }) => children.filter((child) => child.name === name)),
    [element],
  );
}
