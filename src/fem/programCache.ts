// Compiling is a fifth of a small job. A program depends neither on the mesh nor on the numbers in its expressions, so
// a thread keeps it for later jobs.
import { Executable, type Image } from "../expression/executable.ts";
import type { Expr } from "../expression/expr.ts";
import { identityOf, outlineOf } from "../expression/outline.ts";
import type { Arena } from "../kernels/arena.ts";
import type { PatchKind } from "./patch.ts";

/** What a compiler is given besides the expressions and the kind of patch, as plain data. */
type Options = object;

/** A pure function. `layout` says where the program leaves its results. */
type Compiler<Given extends Options, Layout> = (
  exprs: readonly Expr[],
  kind: PatchKind,
  options: Given,
) => { image: Image; layout: Layout };

const MOST_BYTES = 2 ** 21;

const kept = new Map<string, { image: Image; layout: unknown }>();
let keptBytes = 0;

function keyOf({ element, geometry, cellElement, ...plain }: PatchKind, options: Options): string {
  return `${identityOf(element)} ${identityOf(geometry)} ${identityOf(cellElement)} ${JSON.stringify([plain, options])}`;
}

/** Loads what `compile` makes of the expressions. The program is the same whether or not it was kept. */
export function loadProgram<Given extends Options, Layout>(
  compile: Compiler<Given, Layout>,
  exprs: readonly Expr[],
  kind: PatchKind,
  options: Given,
  arena: Arena,
): { program: Executable; layout: Layout } {
  const outline = outlineOf(exprs);
  const key = `${identityOf(compile)} ${keyOf(kind, options)} ${outline.key}`;
  let compiled = kept.get(key);
  if (!compiled) {
    compiled = compile(outline.generic(), kind, options);
    keep(key, compiled);
  }
  return { program: new Executable(compiled.image, arena, outline.constants), layout: compiled.layout as Layout };
}

/** When the room is used up it is cleared, since what is still in use comes back at once. */
function keep(key: string, compiled: { image: Image; layout: unknown }): void {
  const bytes = key.length + 2 * compiled.image.words.byteLength;
  if (bytes > MOST_BYTES / 4) return;
  if (keptBytes + bytes > MOST_BYTES) {
    kept.clear();
    keptBytes = 0;
  }
  kept.set(key, compiled);
  keptBytes += bytes;
}
