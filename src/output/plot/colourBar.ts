import { range } from "../../expression/tensor.ts";
import { ProblemError } from "../../problem/errors.ts";
import { extentOf, isFlat } from "../extent.ts";
import { ticks, viridis } from "./libraries.ts";
import { extremesOf, INK, marksOf, type Page, placeOn, widestOf, widthOf } from "./page.ts";

const BANDS = 16;
/** A band at an end that is narrower than this joins the next. */
const SLIVER = 0.015;
const BAR_WIDTH = 16;
/** A share of the range that is above single precision, so that a plateau on a level takes one colour. */
const SLACK = 1e-5;

/** Bands of colour between round values. */
export class ColourBar {
  /** The room that it needs. */
  readonly width: number;
  private readonly range: { low: number; high: number };
  /** The shares of the range at which the bands begin, and 1. */
  private readonly bounds: number[];
  private readonly colours: string[];
  private readonly channels: number[][];
  private readonly notes: string[];
  private readonly isUniform: boolean;

  constructor(values: Float64Array, given: { min?: number; max?: number }) {
    const extent = extentOf(values);
    const { min = extent[0], max = extent[1] } = given;
    const isUniform = isFlat([min, max]);
    if (isUniform && (given.min ?? given.max) !== undefined) {
      const detail = `The colour bar would run from ${min} to ${max}. Give a \`min\` below its \`max\`.`;
      throw new ProblemError("invalid-problem", given.min === undefined ? "/max" : "/min", detail);
    }
    this.isUniform = isUniform;
    const margin = isUniform ? 0.1 * Math.abs(max) || 1 : 0;
    this.range = { low: min - margin, high: max + margin };
    const levels = isUniform ? [] : ticks(min, max, BANDS).map((level) => this.shareOf(level));
    this.bounds = [0, ...levels.filter((share) => share > SLIVER && share < 1 - SLIVER), 1];
    const count = this.bounds.length - 1;
    this.colours = range(count).map((band) => viridis(count > 1 ? band / (count - 1) : 0.5));
    this.channels = this.colours.map((colour) => [...Buffer.from(colour.slice(1), "hex")]);
    this.notes = extremesOf(extent);
    this.width = Math.max(BAR_WIDTH + 8 + widestOf(marksOf(this.range, 8)), ...this.notes.map(widthOf));
  }

  shareOf(value: number): number {
    return (value - this.range.low) / (this.range.high - this.range.low);
  }

  colourOf(share: number): readonly number[] {
    const { bounds, channels } = this;
    let band = 0;
    while (band < channels.length - 1 && bounds[band + 1] <= share + SLACK) band++;
    return channels[band];
  }

  /** With the field's own extremes above and below it. */
  draw(page: Page, x: number, top: number, bottom: number): void {
    const scale = { ...this.range, start: bottom - 22, end: top + 22 };
    const yOf = (share: number) => placeOn({ ...scale, low: 0, high: 1 }, share);
    for (const [band, fill] of this.colours.entries()) {
      page.add("rect", { x, y: scale.end, width: BAR_WIDTH, height: yOf(this.bounds[band]) - scale.end, fill });
    }
    const frame = { x, y: scale.end, width: BAR_WIDTH, height: scale.start - scale.end };
    page.add("rect", { ...frame, fill: "none", stroke: INK, "stroke-width": 0.8 });
    if (!this.isUniform) page.sideAxis(scale, marksOf(scale, Math.min(8, frame.height / 28)), x + BAR_WIDTH, 1);
    page.text(this.notes[0], x, bottom - 5, "start");
    page.text(this.notes[1], x, top + 5, "start");
  }
}
