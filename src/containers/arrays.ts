// Small arrays without waste. On the first `push` to an empty array, V8 makes room for 17 items, which is ten times
// what most lists of operands, edges or statements ever need.

/** For an empty list that nothing will change. */
export const EMPTY: readonly never[] = [];

/** The list with one more item. A short list is copied and a long one changed, so only the result is to be used. */
export function appended<Item>(list: Item[], item: Item): Item[] {
  if (list.length === 0) return [item];
  if (list.length === 1) return [list[0], item];
  if (list.length === 2) return [list[0], list[1], item];
  list.push(item);
  return list;
}

/** `filter`, in place. */
export function retain<Item>(list: Item[], isKept: (item: Item) => boolean): void {
  let count = 0;
  for (let index = 0; index < list.length; index++) if (isKept(list[index])) list[count++] = list[index];
  if (count < list.length) list.length = count;
}
