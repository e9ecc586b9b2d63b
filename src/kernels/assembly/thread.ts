// Each thread has its own instance of the module, and so its own copy of this global.
let index: i32 = 0;

export function setThreadIndex(value: i32): void {
  index = value;
}

/** This thread's place in the team, for choosing its share of a scratch array. */
export function threadIndex(): i32 {
  return index;
}

/** A core fetches well past the cache lines that it uses, and would keep taking a neighbour's from it. */
const ROOM_GAP = 2048.0;

/** This thread's `bytes` of an array from `teamRooms`. */
export function ownRoom(rooms: usize, bytes: usize): usize {
  return rooms + usize(roomStart(index, f64(bytes)));
}

/** In floating point, since the rooms may be too large for the memory. */
export function roomStart(thread: i32, bytes: f64): f64 {
  return ROOM_GAP + f64(thread) * (bytes + ROOM_GAP);
}

/** The first of `count` items that falls to `chunk` of `chunks`; the chunk ends where the next begins. */
export function chunkStart(count: i32, chunk: i32, chunks: i32): i32 {
  return i32((i64(count) * chunk) / chunks);
}

/** Zeroes `lines` cache lines. */
export function clearMemory(chunk: i32, chunks: i32, start: usize, lines: i32): void {
  const end = start + (usize(chunkStart(lines, chunk + 1, chunks)) << 6);
  for (let at = start + (usize(chunkStart(lines, chunk, chunks)) << 6); at < end; at += 32) {
    v128.store(at, i32x4.splat(0));
    v128.store(at, i32x4.splat(0), 16);
  }
}
