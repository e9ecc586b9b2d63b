import type { Schemas } from "../../client/index.ts";
import { byId, part } from "../dom.ts";
import type { Body } from "../geometry/body.ts";
import type { Cut } from "../geometry/section.ts";
import { AXES, formatIn } from "../numbers.ts";
import type { Query } from "../report.ts";
import { Scene } from "../scene/scene.ts";
import { Chart } from "./chart.ts";
import { drawColourBar } from "./colourBar.ts";
import { markTime, showCurves } from "./curves.ts";
import { curveOf, FieldLayers } from "./fields.ts";
import { GroupLayers } from "./groups.ts";
import { Selection } from "./selection.ts";
import { Timeline } from "./timeline.ts";

const [meshTab, resultTab, lineSwitch, cutShare] = ["meshTab", "resultTab", "lines", "cutShare"].map((id) =>
  byId(id, HTMLInputElement),
);
const cutAxis = byId("cutAxis", HTMLSelectElement);

const NO_WEBGL = "This browser has no WebGL 2, so the model cannot be drawn.";
/** A cut stays this share of the body off its ends, and off the planes of nodes that round shares would hit. */
const CUT_INSET = 1.234e-5;

/** It removes the part that is nearer the camera, so that its face shows. */
function cutOf({ bounds, cellDimension }: Body, scene: Scene): Cut | undefined {
  if (cellDimension < 3 || cutAxis.value === "") return undefined;
  const axis = Number(cutAxis.value);
  const [low, high] = bounds[axis];
  return {
    axis,
    side: scene.sideOf(axis),
    at: low + (high - low) * Math.max(CUT_INSET, cutShare.valueAsNumber - CUT_INSET),
  };
}

/** The middle of the page: the mesh with its groups, or the result. Each step below ends by taking the next. */
export class Display {
  private readonly scene = this.openScene();
  private readonly chart = new Chart(part("curve"));
  private readonly timeline = new Timeline(
    () => this.step(),
    () => this.warp(),
  );
  private groups: GroupLayers | undefined;
  private result: { selection: Selection; fields?: FieldLayers } | undefined;
  private notice = "";

  constructor() {
    for (const tab of [meshTab, resultTab]) tab.onchange = () => this.arrange();
    for (const id of ["field", "component"]) part(id).onchange = () => this.choose();
    for (const control of [cutAxis, cutShare]) control.oninput = () => this.cut();
    part("warp").onchange = lineSwitch.onchange = () => this.paint();
    part("warpScale").oninput = () => this.warp();
    part("fit").onclick = () => this.fit(true);
  }

  get query(): Query {
    return this.result?.selection.query ?? {};
  }

  /** For another problem, whose body would otherwise open with a part cut away. */
  clear(): void {
    cutAxis.value = "";
    this.showPreview(undefined, "");
  }

  /** The notice stands in for a mesh that is not given. */
  showPreview(preview: Schemas["Preview"] | undefined, notice: string): void {
    this.notice = notice;
    this.groups = preview && new GroupLayers(preview, () => this.turnTo(meshTab));
    part("grouping").hidden = !preview;
    if (!this.shown) this.arrange();
  }

  showResult(result: Schemas["Result"] | undefined): void {
    const selection = result?.mesh && new Selection(result, result.mesh);
    this.result = selection && {
      selection,
      fields: selection.body.dimension > 1 ? new FieldLayers(selection) : undefined,
    };
    showCurves(result);
    resultTab.disabled = !selection;
    if (selection) {
      this.timeline.load(
        selection.states.map(({ name }) => name),
        selection.isModal,
      );
      selection.state = selection.states[this.timeline.index];
      selection.choose();
      selection.fitScale();
    }
    this.turnTo(selection ? resultTab : meshTab);
  }

  /** The result, if its tab is open. */
  private get shown() {
    return resultTab.checked ? this.result : undefined;
  }

  private get body(): Body | undefined {
    return this.shown?.selection.body ?? this.groups?.body;
  }

  /** What the scene shows, unless a chart does instead. */
  private get drawing(): FieldLayers | GroupLayers | undefined {
    return this.shown ? this.shown.fields : this.groups;
  }

  private openScene(): Scene | undefined {
    try {
      return new Scene(() => this.readProbe());
    } catch {
      return undefined;
    }
  }

  private turnTo(tab: HTMLInputElement): void {
    tab.checked = true;
    this.arrange();
  }

  /** Shows the parts and controls that apply. */
  private arrange(): void {
    const { shown, drawing, scene, body } = this;
    const selection = shown?.selection;
    const applies = {
      scene: drawing && scene,
      viewing: drawing && scene,
      cutting: body?.cellDimension === 3,
      curve: shown && !drawing,
      colourBar: shown && drawing,
      field: shown,
      component: shown,
      warping: selection?.warping,
      timeline: selection && (selection.isModal || selection.states.length > 1),
    };
    for (const [id, isShown] of Object.entries(applies)) part(id).hidden = !isShown;
    part("notice").textContent = drawing && !scene ? NO_WEBGL : body ? "" : this.notice;
    this.timeline.pause();
    this.fit(false);
    this.cut();
  }

  private cut(): void {
    const { body } = this;
    const cut = body && this.scene && cutOf(body, this.scene);
    this.drawing?.setCut(cut);
    cutShare.hidden = !cut;
    const [low, high] = cut ? body.bounds[cut.axis] : [0, 0];
    const place = low + (high - low) * cutShare.valueAsNumber;
    part("cutPlace").textContent = cut ? `${AXES[cut.axis]} = ${formatIn([low, high], place)}` : "";
    this.choose();
  }

  private step(): void {
    const selection = this.shown?.selection;
    if (!selection) return;
    selection.state = selection.states[this.timeline.index];
    if (selection.state.time !== undefined) markTime(selection.state.time);
    if (selection.isModal) {
      selection.choose();
      selection.fitScale();
    }
    this.paint();
  }

  private choose(): void {
    this.shown?.selection.choose();
    this.paint();
  }

  private paint(): void {
    const { selection, fields } = this.shown ?? {};
    if (selection) {
      part("component").hidden = part("component").childElementCount === 0;
      drawColourBar(selection.title, selection.range);
    }
    fields?.paint();
    const layers = this.drawing?.layers ?? [];
    for (const { lines } of layers) lines.visible = lineSwitch.checked;
    this.scene?.show(layers);
    this.fit(false);
    this.readProbe();
    this.warp();
  }

  private warp(): void {
    const { shown, timeline } = this;
    if (shown && !shown.fields) this.chart.show(curveOf(shown.selection, timeline.amplitude));
    shown?.fields?.warp(timeline.amplitude);
    this.scene?.redraw();
  }

  private fit(always: boolean): void {
    const { body } = this;
    if (body) this.scene?.fit(body, body.dimension < 3 && !this.shown?.selection.isRaised, always);
  }

  private readProbe(): void {
    const [body, probe] = [this.body, this.scene?.probe];
    part("probe").hidden = !probe;
    if (!probe || !body) return;
    const place = probe.place.slice(0, body.dimension).map((x, axis) => formatIn(body.bounds[axis], x));
    part("probe").textContent = `${this.shown?.fields?.valueAt(probe) ?? "Point"} at (${place.join(", ")})`;
  }
}
