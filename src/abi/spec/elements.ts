import type { Storage, Varnode } from "../../pcode/raw.ts";
import type { Language } from "../../sleigh/language.ts";
import type { XmlElement } from "../../sleigh/xml.ts";

export function childrenNamed(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.filter((child) => child.name === name) ?? [];
}

export function childNamed(element: XmlElement | undefined, name: string): XmlElement | undefined {
  return element?.children.find((child) => child.name === name);
}

export function textOf(element: XmlElement | undefined, attribute: string): string | undefined {
  return element?.attributes[attribute];
}

export function numberOf(element: XmlElement | undefined, attribute: string): number | undefined {
  const value = Number(textOf(element, attribute));
  return Number.isFinite(value) ? value : undefined;
}

export function flagOf(element: XmlElement | undefined, attribute: string): boolean | undefined {
  const text = textOf(element, attribute);
  return text === undefined ? undefined : text === "true";
}

/** Reads the places that a compiler spec names. One that the language lacks is undefined. */
export class LocationReader {
  readonly #language: Language;
  readonly #stackAddressSize: number;

  constructor(language: Language, stackAddressSize: number) {
    this.#language = language;
    this.#stackAddressSize = stackAddressSize;
  }

  location(element: XmlElement | undefined, defaultSize = 1): Storage | undefined {
    if (element?.name === "register") return this.#register(textOf(element, "name"));
    return this.#at(textOf(element, "space"), textOf(element, "offset"), numberOf(element, "size") ?? defaultSize);
  }

  /** The places that make up one value, most significant first. Empty if any is unknown. */
  parts(element: XmlElement | undefined, defaultSize: number): Storage[] {
    const parts = textOf(element, "space") === "join" ? this.#joined(element) : [this.location(element, defaultSize)];
    return parts.every((part) => part !== undefined) ? parts : [];
  }

  /** The children that name a register. */
  registers(list: XmlElement | undefined): Varnode[] {
    return (list?.children ?? []).flatMap((child) => {
      if (child.name !== "register" && textOf(child, "space") !== this.#language.registerSpace.name) return [];
      const location = this.location(child);
      return location?.kind === "register" ? [location.register] : [];
    });
  }

  #joined(element: XmlElement | undefined): (Storage | undefined)[] {
    const parts: (Storage | undefined)[] = [];
    for (let piece = textOf(element, "piece1"); piece; piece = textOf(element, `piece${parts.length + 1}`)) {
      const [name, offset, size] = piece.split(":");
      parts.push(size === undefined ? this.#register(name) : this.#at(name, offset, Number(size)));
    }
    return parts;
  }

  #register(name: string | undefined): Storage | undefined {
    const register = name === undefined ? undefined : this.#language.register(name);
    return register && { kind: "register", register };
  }

  #at(spaceName: string | undefined, offsetText: string | undefined, size: number): Storage | undefined {
    const match = /^(-?)(0x[\da-f]+|\d+)$/i.exec(offsetText?.trim() ?? "");
    if (!match || !(size > 0)) return undefined;
    const offset = match[1] ? -BigInt(match[2]) : BigInt(match[2]);
    if (spaceName === "stack") {
      return { kind: "stack", offset: Number(BigInt.asIntN(this.#stackAddressSize * 8, offset)), size };
    }
    const space = this.#language.spaces.find((candidate) => candidate.name === spaceName);
    return space && { kind: "register", register: this.#language.varnode(space, offset, size) };
  }
}
