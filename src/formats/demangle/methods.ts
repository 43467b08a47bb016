// What a demangled C++ name says about a hidden `this`.

const ACCESS = /^(public|protected|private): /;

/**
 * Itanium's names do not tell a class from a namespace. Then the count decides: a method has one parameter more than it
 * declares, as does a function that returns a struct through a pointer, which gives that pointer back.
 */
export function takesThis(demangled: string, parameterCount: number, returnsFirst: boolean): boolean {
  const plain = demangled
    .replace(/operator ?(\(\)|[<>=-]+)/, "operator")
    .replaceAll("(anonymous namespace)", "anonymous");
  const parts = /^([^(]*)\((.*)\)([^)]*)$/.exec(withoutTemplates(plain));
  if (parts === null || parameterCount === 0) return false;
  const [, name, list, qualifiers] = parts;
  if (ACCESS.test(name)) return !/\bstatic\b/.test(name);
  if (!name.includes("::")) return false;
  if (/\b(\w+)::~?\1$/.test(name)) return true;
  const declared = list === "" ? 0 : list.replace(/\([^()]*\)/g, "").split(",").length;
  if (returnsFirst && !name.endsWith("operator")) return false;
  return qualifiers.includes("const") || parameterCount > declared;
}

function withoutTemplates(text: string): string {
  let depth = 0;
  let kept = "";
  for (const character of text) {
    if (character === "<") depth++;
    else if (character === ">") depth--;
    else if (depth === 0) kept += character;
  }
  return kept;
}
