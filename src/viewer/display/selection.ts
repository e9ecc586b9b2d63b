import type { Schemas } from "../../client/index.ts";
import { byId, offer, part } from "../dom.ts";
import { Body } from "../geometry/body.ts";
import type { Field, Sketch } from "../geometry/sketch.ts";
import { largestIn, type Range, rangeOf } from "../numbers.ts";
import type { Query } from "../report.ts";
import { asVectors, columnOf, componentsOf, MAGNITUDE, type State, statesOf } from "./states.ts";

/** The largest deformation as first drawn, as a share of the body's size. */
const WARP_SHARE = { displacement: 0.06, height: 0.25 };

const fieldChoice = byId("field", HTMLSelectElement);
const componentChoice = byId("component", HTMLSelectElement);
const warpSwitch = byId("warp", HTMLInputElement);
const warpScale = byId("warpScale", HTMLInputElement);

function fieldOf({ fields }: State, name: string): Field {
  const field = fields.get(name);
  if (!field) throw new Error(`The result has no field ${name}.`);
  return field;
}

/** A result with fields, and what the controls choose of it. */
export class Selection {
  readonly body: Body;
  readonly states: State[];
  readonly isModal: boolean;
  /** A body is warped by its displacement. A flat one that has none is raised by the chosen field instead. */
  readonly warping: "displacement" | "height" | undefined;
  state: State;
  range: Range = [0, 0];
  private column = 0;

  constructor(result: Schemas["Result"], mesh: Schemas["ResultMesh"]) {
    this.body = new Body(mesh);
    this.states = statesOf(result);
    this.isModal = result.modes !== undefined;
    this.state = this.states[0];
    const names = [...this.state.fields.keys()];
    const { dimension } = this.body;
    const isDisplaced = names.includes("displacement");
    if (dimension > 1) this.warping = isDisplaced ? "displacement" : dimension === 2 ? "height" : undefined;
    const stress = this.isModal ? undefined : names.find((name) => name === "vonMises" || name === "axialForce");
    offer(fieldChoice, names, stress);
    part("warpName").textContent = isDisplaced ? "Deformed" : "Relief";
    warpSwitch.checked = isDisplaced;
  }

  get title(): string {
    return `${fieldChoice.value} ${componentChoice.value}`.trim();
  }

  /** The same choice in the query of a file. A single component has no name there. */
  get query(): Query {
    const { time, mode } = this.state;
    const isWhole = ["", MAGNITUDE].includes(componentChoice.value);
    return { time, mode, field: isWhole ? fieldChoice.value : undefined };
  }

  /** What the shifts are multiplied by. */
  get scale(): number {
    return this.warping && warpSwitch.checked ? warpScale.valueAsNumber || 0 : 0;
  }

  get isRaised(): boolean {
    return this.warping === "height" && warpSwitch.checked;
  }

  /** Reads the field and the component. Frames share one range and scale, so that they can be compared. */
  choose(): void {
    const components = componentsOf(fieldChoice.value, fieldOf(this.state, fieldChoice.value));
    offer(componentChoice, components, components.includes(MAGNITUDE) ? MAGNITUDE : undefined);
    this.column = Math.max(0, componentChoice.selectedIndex);
    this.range = this.rangeOver(fieldChoice.value, this.column);
    if (this.warping === "height") this.fitScale();
  }

  fitScale(): void {
    if (!this.warping) return;
    const [low, high] = this.range;
    const reach =
      this.warping === "height" ? high - low : largestIn(this.rangeOver("displacement", this.body.dimension));
    warpScale.value = String(
      Number((reach > 0 ? (WARP_SHARE[this.warping] * this.body.size) / reach : 1).toPrecision(1)),
    );
  }

  valuesOn(sketch: Sketch): Float64Array {
    const field = fieldOf(this.state, fieldChoice.value);
    return columnOf(sketch.carry(field), field.components, this.column);
  }

  /** Three for each sample. A height is measured from the middle of the range, but a mode's from zero. */
  shiftsOn(sketch: Sketch, values: Float64Array): Float64Array {
    if (this.warping === "displacement") {
      return asVectors(sketch.carry(fieldOf(this.state, "displacement")), this.body.dimension, 0);
    }
    const base = this.isModal ? 0 : (this.range[0] + this.range[1]) / 2;
    return asVectors(
      values.map((value) => value - base),
      1,
      2,
    );
  }

  private rangeOver(name: string, column: number): Range {
    const fields = (this.isModal ? [this.state] : this.states).map((state) => fieldOf(state, name));
    return rangeOf(fields.map(({ values, components }) => columnOf(values, components, column)));
  }
}
