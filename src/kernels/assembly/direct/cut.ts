// A cut at level t of a key puts the nodes with key < t ≤ reach in the separator. Histograms of keys and reaches
// therefore give the size of every cut of a part without a look at its edges.
import { intAt } from "../access";
import { clearDoubles } from "../dense/columns";
import { ownRoom } from "../thread";
import { Graph, LEFT, RIGHT, SEPARATOR } from "./graph";

const MOST_BUCKETS = 256;
/** A bucket counts the keys, then the reaches, of four keys. */
const BUCKET_BYTES = 32;

export function histogramBytes(): i32 {
  return MOST_BUCKETS * BUCKET_BYTES;
}

// The best cut so far.
let bestCost: f32 = 0;
let bestKey: usize = 0;
let bestLevel: f32 = 0;

/** Small separators and even sides are cheap. */
export function cutCost(separator: i32, left: i32, right: i32): f32 {
  return (f32(separator) + 0.5) / ((f32(left) + 0.5) * (f32(right) + 0.5));
}

function increment(address: usize): void {
  store<i32>(address, load<i32>(address) + 1);
}

function tally(histogram: usize, buckets: v128): void {
  // Adding 2²³ rounds to a whole number, which the low bits then hold.
  const offsets = i32x4.shl(v128.and(f32x4.add(buckets, f32x4.splat(8388608)), i32x4.splat(MOST_BUCKETS - 1)), 5);
  increment(histogram + usize(i32x4.extract_lane(offsets, 0)));
  increment(histogram + usize(i32x4.extract_lane(offsets, 1)) + 4);
  increment(histogram + usize(i32x4.extract_lane(offsets, 2)) + 8);
  increment(histogram + usize(i32x4.extract_lane(offsets, 3)) + 12);
}

/** Keeps the cheapest cut between two buckets, if it is the best so far. */
function scanCuts(histogram: usize, buckets: i32, count: i32, group: usize, lowest: v128, scale: v128): void {
  const half = f32x4.splat(0.5);
  let below = f32x4.splat(0);
  let left = below;
  let level = below;
  let cheapest = f32x4.splat(Infinity);
  for (let bucket = 0; bucket < buckets - 1; bucket++) {
    const counts = histogram + usize(bucket * BUCKET_BYTES);
    below = f32x4.add(below, f32x4.convert_i32x4_s(v128.load(counts)));
    left = f32x4.add(left, f32x4.convert_i32x4_s(v128.load(counts, 16)));
    const balance = f32x4.mul(f32x4.add(left, half), f32x4.sub(f32x4.splat(f32(count) + 0.5), below));
    const cost = f32x4.div(f32x4.add(f32x4.sub(below, left), half), balance);
    level = v128.bitselect(f32x4.splat(f32(bucket) + 0.5), level, f32x4.lt(cost, cheapest));
    cheapest = f32x4.pmin(cheapest, cost);
  }
  v128.store(histogram, v128.bitselect(cheapest, f32x4.splat(Infinity), f32x4.lt(scale, f32x4.splat(Infinity))));
  v128.store(histogram, f32x4.add(lowest, f32x4.div(level, scale)), 16);
  for (let lane: usize = 0; lane < 16; lane += 4) {
    if (!(load<f32>(histogram + lane) < bestCost)) continue;
    bestCost = load<f32>(histogram + lane);
    bestLevel = load<f32>(histogram + lane, 16);
    bestKey = group + lane;
  }
}

/** Tries the four keys at byte offset `group`. */
function tryKeys(graph: Graph, first: i32, end: i32, group: usize): void {
  const order = graph.order;
  const keys = graph.keys + group;
  const toReaches = usize(graph.keyCount) << 2;
  let lowest = f32x4.splat(Infinity);
  let highest = f32x4.splat(-Infinity);
  for (let at = first; at < end; at++) {
    const key = v128.load(keys + usize(intAt(order, at)) * 2 * toReaches);
    lowest = f32x4.pmin(lowest, key);
    highest = f32x4.pmax(highest, key);
  }
  const buckets = min(MOST_BUCKETS, 2 + 2 * i32(sqrt(f32(end - first))));
  const last = f32x4.splat(f32(buckets - 1));
  const scale = f32x4.div(f32x4.mul(last, f32x4.splat(0.9993)), f32x4.sub(highest, lowest));
  const histogram = ownRoom(graph.histograms, histogramBytes());
  clearDoubles(histogram, (buckets * BUCKET_BYTES) >> 3);
  for (let at = first; at < end; at++) {
    const key = keys + usize(intAt(order, at)) * 2 * toReaches;
    inline.always(tally(histogram, f32x4.pmin(last, f32x4.mul(f32x4.sub(v128.load(key), lowest), scale))));
    const reach = f32x4.mul(f32x4.sub(v128.load(key + toReaches), lowest), scale);
    inline.always(tally(histogram + 16, f32x4.pmin(last, reach)));
  }
  scanCuts(histogram, buckets, end - first, group, lowest, scale);
}

/** Labels a part by its cheapest cut. */
export function cutPart(graph: Graph, first: i32, end: i32): void {
  bestCost = Infinity;
  bestKey = 0;
  bestLevel = 0;
  for (let key = 0; key < graph.keyCount; key += 4) tryKeys(graph, first, end, usize(key) << 2);
  for (let at = first; at < end; at++) {
    const node = intAt(graph.order, at);
    const near = select(LEFT, SEPARATOR, load<f32>(graph.reachesOf(node) + bestKey) < bestLevel);
    graph.setLabel(node, select(near, RIGHT, load<f32>(graph.keysOf(node) + bestKey) < bestLevel));
  }
}
