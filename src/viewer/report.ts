// The numbers and warnings of a result, and its files.
import { fetchFile } from "../client/calls.ts";
import type { Schemas } from "../client/index.ts";
import { button, html, part } from "./dom.ts";
import { formatNumber } from "./numbers.ts";
import { client } from "./service.ts";

type Row = [name: string, value: number | number[] | string];

function table(title: string, rows: Row[]): HTMLElement[] {
  const cell = (value: Row[1]) => [value].flat().map((item) => (typeof item === "number" ? formatNumber(item) : item));
  const lines = rows.map(([name, value]) => html("tr", html("th", name), html("td", cell(value).join(", "))));
  return rows.length > 0 ? [html("section", html("h2", title), html("table", ...lines))] : [];
}

function warningList(warnings: string[]): HTMLElement[] {
  const items = warnings.map((warning) => html("li", warning));
  return items.length > 0 ? [html("section", html("h2", "Warnings"), html("ul", ...items))] : [];
}

const slopesOf = ([quantity, slopes]: [string, Record<string, number>]): Row[] =>
  Object.entries(slopes).map(([parameter, slope]) => [`∂ ${quantity} / ∂ ${parameter}`, slope]);

function tablesOf(result: Schemas["Result"]): HTMLElement[] {
  const { quantities, sensitivities = {}, errorEstimate, modes = [], section, history, stats } = result;
  const byMode = (title: string, read: (mode: Schemas["Mode"]) => number) =>
    table(
      title,
      modes.map((mode, k) => [`Mode ${k + 1}`, read(mode)]),
    );
  const end = history?.times.at(-1);
  return [
    table(end === undefined ? "Quantities" : "Quantities at the end", Object.entries(quantities)),
    table(
      "Accuracy",
      errorEstimate === undefined ? [] : [["Error in energy norm", `${formatNumber(100 * errorEstimate, 2)}%`]],
    ),
    table("Sensitivities", Object.entries(sensitivities).flatMap(slopesOf)),
    table("Section", Object.entries(section ?? {})),
    byMode("Frequencies", (mode) => mode.frequency),
    Object.keys(modes[0]?.quantities ?? {}).flatMap((name) =>
      byMode(`${name} by mode`, (mode) => mode.quantities[name]),
    ),
    table("Solve", [
      ["Unknowns", stats.dofs.toLocaleString("en-US")],
      ["Cells", stats.cells.toLocaleString("en-US")],
      ["Solver", stats.solver],
      ["Seconds", formatNumber(stats.seconds.total, 2)],
    ]),
  ].flat();
}

export function showReport(warnings: string[], result?: Schemas["Result"]): void {
  part("report").replaceChildren(...warningList(warnings), ...(result ? tablesOf(result) : []));
}

/** What is in view. Each file takes the keys that it knows. */
export type Query = Record<string, string | number | undefined>;

type Paths = Record<string, { get?: { parameters?: { name: string }[] } }>;

/** The name and the keys of each file. The contract lists them, so a new format needs no change here. */
async function listFiles(): Promise<{ name: string; keys: string[] }[]> {
  const { paths }: { paths: Paths } = await (await fetch("openapi.json")).json();
  return Object.entries(paths).flatMap(([path, { get }]) => {
    const name = /^\/v1\/jobs\/\{id\}\/(\w+\.\w+)$/.exec(path)?.[1];
    return name ? [{ name, keys: get?.parameters?.map(({ name }) => name) ?? [] }] : [];
  });
}

/** A plain link could not carry the key. */
async function download(id: string, fileName: string, query: Query): Promise<void> {
  const stream = await fetchFile(client, id, fileName === "result.json" ? "result" : fileName, query);
  const href = URL.createObjectURL(await new Response(stream).blob());
  Object.assign(html("a"), { href, download: fileName }).click();
  URL.revokeObjectURL(href);
}

export async function offerFiles(
  id: string,
  inView: () => Query,
  attempt: (action: () => Promise<void>) => void,
): Promise<void> {
  const files = [...(await listFiles()), { name: "result.json", keys: [] }];
  const buttons = files.map(({ name, keys }) => {
    const query = () => Object.fromEntries(Object.entries(inView()).filter(([key]) => keys.includes(key)));
    return button(() => attempt(() => download(id, name, query())), name);
  });
  part("fileButtons").replaceChildren(...buttons);
}
