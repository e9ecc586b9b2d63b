import { type Arena, addressOf, type HeapArray } from "./arena.ts";

/**
 * Lays out the fields of a kernel's class, in the order in which it declares them. A number takes a word, and so does
 * the address of an arena's array. A plain list takes a word for each entry.
 */
export function kernelRecord(fields: Record<string, number | number[] | HeapArray>, arena: Arena): Int32Array {
  const words: number[] = [];
  for (const field of Object.values(fields)) {
    if (Array.isArray(field)) for (const word of field) words.push(word);
    else words.push(typeof field === "number" ? field : addressOf(field));
  }
  return arena.i32From(words);
}
