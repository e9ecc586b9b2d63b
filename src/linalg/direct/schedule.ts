// Shares out the tree of fronts: small subtrees go to one thread each, and the team works on each front above them.
// The division does not depend on the number of threads. Lengths count doubles, for one triangle.
import type { Arena } from "../../kernels/arena.ts";
import { call, TEAM_SIZE } from "../../kernels/team.ts";
import type { Dissection } from "./dissection.ts";

/** A subtree is split while it holds more than this share of the work, and more than `LEAST_SPLIT_WORK`. */
const MOST_SUBTREE_SHARE = 1 / 12;
const LEAST_SPLIT_WORK = 2e7;
const MOST_SUBTREES = 48;
/** Assembling an entry of a front takes as long as this many operations of a matrix product. */
const WORK_PER_ENTRY = 40;
/** Room for heads that grow by pivots put off. */
const SPARE_SHARE = 0.015;
/** Scale factors, a solve's vectors and the like. */
const LENGTH_PER_UNKNOWN = 10;

export interface FrontTree extends Dissection {
  readonly blockSize: number;
  /** The inverse of `order`. */
  readonly places: Int32Array;
  /** For each front, the later unknowns that its elimination couples, ascending. Unknown = place × blockSize + component. */
  readonly borderStarts: Int32Array;
  readonly borders: Int32Array;
}

interface Subtree {
  readonly root: number;
  readonly headLength: number;
}

export interface Schedule {
  /** Largest first. */
  readonly subtrees: Subtree[];
  /** The fronts above the subtrees, in postorder. */
  readonly top: number[];
  /** Threads that need scratch memory, and the room each needs for the tails within a subtree. */
  readonly threads: number;
  readonly stackLength: number;
  /** For solving: the first and last front of each task. Those from one wave start to the next are independent. */
  readonly tasks: Int32Array;
  readonly waveStarts: number[];
  /** Numbers the unknowns of the top fronts. */
  readonly spillRowOf: Int32Array;
  readonly spillRows: number;
}

const triangle = (order: number): number => (order * (order + 1)) / 2;
/** Operations in eliminating all of a dense symmetric matrix. */
const denseFlops = (order: number): number => (order * (order + 1) * (2 * order + 1)) / 6;
const ownSize = ({ starts, blockSize }: FrontTree, front: number) => (starts[front + 1] - starts[front]) * blockSize;
export const borderSize = ({ borderStarts }: FrontTree, front: number) => borderStarts[front + 1] - borderStarts[front];
export const tailLength = (tree: FrontTree, front: number): number => triangle(borderSize(tree, front));

/** Sums over the subtree of each front. */
function measureSubtrees(tree: FrontTree) {
  const fronts = tree.lefts.length;
  const [work, heads, stack] = [0, 0, 0].map(() => new Float64Array(fronts));
  let [flops, factorEntries, largestFront] = [0, 0, 0];
  for (let front = 0; front < fronts; front++) {
    const own = ownSize(tree, front);
    const border = borderSize(tree, front);
    const entries = triangle(own) + own * border;
    const frontFlops = denseFlops(own + border) - denseFlops(border);
    flops += frontFlops;
    factorEntries += entries;
    largestFront = Math.max(largestFront, own + border);
    work[front] = frontFlops + WORK_PER_ENTRY * triangle(own + border);
    heads[front] = entries + Math.ceil(own / 2) + 1;
    const left = tree.lefts[front];
    if (left < 0) continue;
    work[front] += work[left] + work[front - 1];
    heads[front] += heads[left] + heads[front - 1];
    stack[front] = tailLength(tree, left) + Math.max(stack[left], tailLength(tree, front - 1) + stack[front - 1]);
  }
  return { work, heads, stack, flops, factorEntries, largestFront };
}

function divideTree({ lefts }: FrontTree, work: Float64Array): { roots: number[]; top: number[] } {
  const roots = [lefts.length - 1];
  const top: number[] = [];
  const limit = Math.max(LEAST_SPLIT_WORK, MOST_SUBTREE_SHARE * work[roots[0]]);
  while (roots.length < MOST_SUBTREES) {
    const largest = roots.findIndex((root) => work[root] > limit && lefts[root] >= 0);
    if (largest < 0) break;
    const [front] = roots.splice(largest, 1);
    top.push(front);
    roots.push(lefts[front], front - 1);
    roots.sort((a, b) => work[b] - work[a]);
  }
  return { roots, top: top.sort((a, b) => a - b) };
}

function planSolves(tree: FrontTree, roots: number[], top: number[], arena: Arena) {
  const { lefts, starts, blockSize } = tree;
  const firstBelow = (front: number): number => (lefts[front] < 0 ? front : firstBelow(lefts[front]));
  const waves = [roots.flatMap((root) => [firstBelow(root), root])];
  const waveOf = new Map<number, number>();
  const spillRowOf = arena.i32(top.length > 0 ? tree.order.length * blockSize : 0);
  let spillRows = 0;
  for (const front of top) {
    const wave = 1 + Math.max(waveOf.get(lefts[front]) ?? 0, waveOf.get(front - 1) ?? 0);
    waveOf.set(front, wave);
    waves[wave] = [...(waves[wave] ?? []), front, front];
    for (let i = 0; i < ownSize(tree, front); i++) spillRowOf[starts[front] * blockSize + i] = spillRows++;
  }
  const waveStarts = [0];
  for (const [index, wave] of waves.entries()) waveStarts.push(waveStarts[index] + wave.length / 2);
  return { tasks: arena.i32From(waves.flat()), waveStarts, spillRowOf, spillRows };
}

/** Follows the allocations of a factorisation. */
function peakLengthOf(tree: FrontTree, { subtrees, top, threads, stackLength }: Schedule, heads: Float64Array): number {
  let held = subtrees.reduce((sum, { root, headLength }) => sum + headLength + tailLength(tree, root), 0);
  let peak = held + threads * stackLength;
  for (const front of top) {
    const left = tree.lefts[front];
    held += heads[front] - heads[left] - heads[front - 1] + tailLength(tree, front);
    peak = Math.max(peak, held);
    held -= tailLength(tree, left) + tailLength(tree, front - 1);
  }
  return peak + threads * call("panelLength") + (LENGTH_PER_UNKNOWN + threads / 2) * tree.order.length * tree.blockSize;
}

export function planFronts(tree: FrontTree, arena: Arena) {
  const { work, heads, stack, flops, factorEntries, largestFront } = measureSubtrees(tree);
  const { roots, top } = divideTree(tree, work);
  const schedule: Schedule = {
    subtrees: roots.map((root) => ({
      root,
      headLength: Math.ceil((1 + SPARE_SHARE) * heads[root]) + 4 * largestFront + 4,
    })),
    top,
    threads: top.length > 0 ? TEAM_SIZE : 1,
    stackLength: Math.max(...roots.map((root) => stack[root])),
    ...planSolves(tree, roots, top, arena),
  };
  return { schedule, flops, factorEntries, peakLength: peakLengthOf(tree, schedule, heads) };
}
