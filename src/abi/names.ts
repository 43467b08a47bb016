const KEYWORDS = `alignas alignof asm auto bool break case char const constexpr continue default do double else enum extern
  false float for goto if inline int long nullptr register restrict return short signed sizeof static static_assert struct
  switch thread_local true typedef typeof typeof_unqual union unsigned void volatile while
  _Alignas _Alignof _Atomic _Bool _Complex _Generic _Noreturn _Static_assert _Thread_local __int128
  NULL offsetof size_t ptrdiff_t wchar_t max_align_t va_list linux unix i386 mips MIPSEB MIPSEL`;

const FROM_STDINT =
  /^(u?int(_least|_fast)?(\d+|ptr|max)_t|(U?INT(_LEAST|_FAST)?(\d+|PTR|MAX)|SIZE|PTRDIFF|WCHAR|WINT|SIG_ATOMIC)_(MIN|MAX))$/;

let keywords: ReadonlySet<string> | undefined;

/** Whether C, its freestanding headers or a compiler's own macros have taken the name. */
export function isReservedName(name: string): boolean {
  keywords ??= new Set(KEYWORDS.split(/\s+/));
  return keywords.has(name) || FROM_STDINT.test(name);
}

/** The nearest name that can stand in C and is not in `taken`, to which it is added. */
export function claimName(wanted: string, taken: Set<string>): string {
  const plain = wanted.replace(/\W+/g, "_").replace(/^(?=\d|$)/, "_");
  const stem = isReservedName(plain) ? `${plain}_` : plain;
  let name = stem;
  for (let number = 2; taken.has(name); number = Math.max(number + 1, number > 99 ? taken.size : 0)) {
    name = `${stem}_${number}`;
  }
  taken.add(name);
  return name;
}
