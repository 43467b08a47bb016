// Makes a safe C identifier of any name. A name from a file may hold any character, be a keyword, or clash with one
// that our output uses itself.
//
// Layer: c/tree. It may import types and the layers before that.

const KEYWORDS =
  "alignas alignof asm auto bool break case char const constexpr continue default do double else enum extern false " +
  "float for goto if inline int long nullptr register restrict return short signed sizeof static static_assert struct " +
  "switch thread_local true typedef typeof union unsigned void volatile while linux unix i386 mips sparc frame " +
  "NULL offsetof size_t ptrdiff_t wchar_t max_align_t va_list va_start va_arg va_end va_copy unnamed errno is_upper is_lower is_alpha is_digit is_xdigit is_space is_print is_graph is_blank is_cntrl is_punct is_alnum unaligned_uint32 " +
  "powerpc PPC vector";
/** The names that we give to variables and helpers, and those of the compiler and of `<stdint.h>`. */
const TAKEN =
  /^([av]\d+|label_\d+|u?int\w*_t|U?INT\w*_(MAX|MIN|C|WIDTH)|SIZE_MAX|_[A-Z][a-z]+|__\w+__|__(builtin|atomic|int128|asm)\w*|(shift|rotate|round|bits|leading|trailing|block|add|sub|copy|count)_\w*\d+|float\d+_from_bits)$/;

let keywords: Set<string> | undefined;

/** Any name as an identifier that is safe to declare. */
export function toIdentifier(name: string): string {
  keywords ??= new Set(KEYWORDS.split(" "));
  const plain = name.replace(/[^A-Za-z0-9_]/g, (character) => `_${character.charCodeAt(0).toString(16)}`);
  return plain === "" || /^\d/.test(plain) || keywords.has(plain) || TAKEN.test(plain) ? `symbol_${plain}` : plain;
}
