import { intAt, setInt } from "../access";

/** A rank fits a byte, and counting takes time in proportion to the square of the length. */
const MOST_RANKED = 255;

/** Places sixteen items by counting those below each. With no branch to mispredict, that beats sorting a short list. */
function placeByRank(target: usize, list: usize, count: i32, first: i32): void {
  const items = list + (usize(first) << 2);
  const a = v128.load(items);
  const b = v128.load(items, 16);
  const c = v128.load(items, 32);
  const d = v128.load(items, 48);
  let belowA = i32x4.splat(0);
  let belowB = belowA;
  let belowC = belowA;
  let belowD = belowA;
  for (let at = list, end = list + (usize(count) << 2); at < end; at += 4) {
    const other = v128.load32_splat(at);
    belowA = i32x4.sub(belowA, i32x4.gt_s(a, other));
    belowB = i32x4.sub(belowB, i32x4.gt_s(b, other));
    belowC = i32x4.sub(belowC, i32x4.gt_s(c, other));
    belowD = i32x4.sub(belowD, i32x4.gt_s(d, other));
  }
  let ranks = i8x16.narrow_i16x8_u(i16x8.narrow_i32x4_s(belowA, belowB), i16x8.narrow_i32x4_s(belowC, belowD));
  for (let i = first, end = min(count, first + 16); i < end; i++) {
    setInt(target, i8x16.extract_lane_u(ranks, 0), intAt(list, i));
    ranks = i8x16.shuffle(ranks, ranks, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0);
  }
}

function shellSort(list: usize, count: i32): void {
  let gap = 1;
  while (gap * 12 < count) gap = gap * 4 + 1;
  for (; gap > 0; gap >>= 2) {
    for (let i = gap; i < count; i++) {
      const value = intAt(list, i);
      let j = i;
      for (; j >= gap && intAt(list, j - gap) > value; j -= gap) setInt(list, j, intAt(list, j - gap));
      setInt(list, j, value);
    }
  }
}

/** Copies distinct integers in ascending order. */
export function sortInto(target: usize, list: usize, count: i32): void {
  if (count <= MOST_RANKED) {
    for (let first = 0; first < count; first += 16) inline.always(placeByRank(target, list, count, first));
    return;
  }
  memory.copy(target, list, usize(count) << 2);
  shellSort(target, count);
}
