import { readFileSync } from "node:fs";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { connect } from "../../scripts/client.mjs";
import { cleanUp, startRitz } from "../../scripts/processes.mjs";
import { eventually, ROD_FILE, rod, storedRod, submit } from "../server/fixtures.ts";
import { CHROMIUM_IS_MISSING, launch } from "./browser.ts";

const KEY = "a-key-for-the-viewer";

/** T = 100 x. */
const BLOCK = {
  physics: "heat",
  mesh: { type: "box", max: [1, 1, 1], cells: [2, 2, 2], shape: "tetrahedron" },
  materials: [{ conductivity: 2 }],
  conditions: [{ type: "temperature", on: ["xmin", "xmax"], value: "100*x" }],
};

describe.skipIf(CHROMIUM_IS_MISSING)("the viewer", () => {
  let browser: Browser;
  let page: Page;
  let url = "";
  let client: ReturnType<typeof connect>;
  /** Uncaught errors, breaches of the page's policy, and requests to anywhere else. */
  const mishaps = [];

  const textOf = (selector) =>
    page
      .locator(selector)
      .allInnerTexts()
      .then((texts) => texts.join());
  const shows = (selector, text) => eventually(async () => expect(await textOf(selector)).toMatch(text));
  const numbersIn = async (selector) =>
    (await textOf(selector))
      .replaceAll("−", "-")
      .match(/-?\d[\d.e-]*/g)
      .map(Number);
  const picture = () => page.locator("#canvas").screenshot();

  async function type(problem) {
    await page.locator(".cm-content").focus();
    await page.keyboard.press("Control+a");
    await page.keyboard.insertText(JSON.stringify(problem, null, 1));
  }

  async function download(name) {
    const [file] = await Promise.all([page.waitForEvent("download"), page.getByText(name).click()]);
    return readFileSync(await file.path(), "latin1");
  }

  async function openJob(problem) {
    const id = await submit(client, problem);
    await page.goto(`${url}/#job=${id}`);
    await shows("#status", /Solved/);
  }

  beforeAll(async () => {
    [browser, { url }] = await Promise.all([launch(), startRitz({ RITZ_WORKERS: "1", RITZ_API_KEYS: KEY })]);
    client = connect(url, { authorization: `Bearer ${KEY}` });
    page = await browser.newPage({ viewport: { width: 1100, height: 640 } });
    page.on("pageerror", (error) => mishaps.push(error.stack));
    page.on("console", (message) => /Policy|Trusted|THREE/.test(message.text()) && mishaps.push(message.text()));
    page.on("request", (request) => request.url().includes(url) || mishaps.push(request.url()));
  });
  afterEach(() => expect(mishaps.splice(0)).toEqual([]));
  afterAll(() => Promise.all([browser?.close(), cleanUp()]));

  test("asks for a key until it gets a good one, and then opens an example", async () => {
    const reply = await page.goto(`${url}/#example=continuous-beam`);
    expect(reply.headers()["content-security-policy"]).toMatch(/^default-src 'none'(?!.*unsafe)/);
    for (const [key, reason] of [
      ["wrong", /needs a key/],
      [KEY, /does not know/],
    ]) {
      await shows("#keyReason", reason);
      await page.locator("#key").fill(key);
      await page.keyboard.press("Enter");
    }
    await shows("#status", /Ready/);
    expect(await textOf(".cm-content")).toContain('"physics": "beam"');
  });

  test("marks a fault at its place, and leads there", async () => {
    await type(rod(8, { materials: [{ conductivty: 1 }] }));
    await shows("#faults", /Did you mean "conductivity"/);
    expect(await textOf(".cm-lintRange-error")).toContain("conductivty");
    await page.locator("#faults button").first().press("Enter");
    await page.keyboard.type("!");
    await shows("#faults", /not valid JSON near "!/);
  });

  test("solves on a dropped mesh, keeps text as text, and gives the job a link", async () => {
    const name = '<img src="x" onerror="alert(1)">';
    await type({ ...storedRod("none"), outputs: { quantities: { [name]: { type: "max", of: "T" } } } });
    const dataTransfer = await page.evaluateHandle((content) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([content], "rod.msh"));
      return transfer;
    }, ROD_FILE);
    await page.dispatchEvent("#stage", "drop", { dataTransfer });
    await shows("#groups", /domain\s+2 cells/);
    await page.keyboard.press("Control+Enter");
    await shows("#status", /Solved/);
    const problem = await textOf(".cm-content");
    await page.reload();
    await shows("#report", `${name}\t1`);
    expect(await textOf(".cm-content")).toBe(problem);
    await page.locator("#curve svg").press("ArrowRight");
    await shows("#curve", /1 at x = 0.5/);
    await type(rod());
    expect(await page.locator("#stale").isVisible()).toBe(true);
  });

  test("shows progress, and cancels", async () => {
    const materials = [{ conductivity: 1, density: 1, specificHeat: 1, source: 1 }];
    const analysis = { type: "transient", end: 9e5, step: 1 };
    await type(rod(8, { mesh: { type: "interval", max: 1, cells: 1000 }, materials, analysis }));
    await page.click("#solve");
    await shows("#status", /%, step \d+/);
    await page.click("#cancel");
    await shows("#status", /Cancelled/);
    expect((await client.get("/v1/jobs")).body.jobs[0].status).toBe("cancelled");
  });

  test("probes a solid and its cut, turns it, lights a group and downloads a file", async () => {
    await openJob(BLOCK);
    await shows("#colourBar", /^T\s+0\s+20\s.*100$/s);
    await page.click("#canvas");
    const [value, x] = await numbersIn("#probe");
    expect(value).toBeCloseTo(100 * x, 1);
    await page.selectOption("#cutAxis", "0");
    await page.locator("#cutShare").fill("0.6");
    await page.locator("#canvas").press("Enter");
    await shows("#probe", /T ≈ 60 at \(0.6, /);
    await page.selectOption("#field", "flux");
    await page.selectOption("#component", "x");
    await shows("#probe", /flux x ≈ −200 at/);
    const before = await picture();
    await page.locator("#canvas").press("Shift+ArrowLeft");
    expect((await picture()).equals(before)).toBe(false);
    await page.getByLabel("ymin").check();
    expect(await page.isChecked("#meshTab")).toBe(true);
    expect(await download("result.vtu")).toContain("<VTKFile");
  });

  test("plays frames beside their history", async () => {
    await openJob({
      physics: "scalar",
      mesh: { type: "rectangle", max: [1, 1], cells: [2, 2] },
      materials: [{ capacity: 1, diffusion: 1, source: 3 }],
      analysis: { type: "transient", end: 2, step: 0.5, outputTimes: [1, 2] },
      outputs: { quantities: { level: { type: "mean", of: "u" } } },
    });
    await page.selectOption("#field", "u");
    await page.locator("#canvas").press("Enter");
    await shows("#probe", /u ≈ 6 at \(0.5, 0.5\)/);
    await page.locator("#state").press("ArrowLeft");
    await shows("#probe", /u ≈ 3 at/);
    await shows("#curveChart", /3 at t = 1/);
    expect(await download("plot.svg")).toContain(">u, t = 1<");
    expect(await page.inputValue("#cutAxis")).toBe("");
    await page.click("#play");
    await shows("#stateName", /t = 2/);
  });

  test("lets a mode swing", async () => {
    await openJob({
      physics: "truss",
      mesh: {
        type: "inline",
        points: [
          [0, 0],
          [1, 1],
          [2, 0],
        ],
        cells: [
          {
            type: "line",
            nodes: [
              [0, 1],
              [1, 2],
            ],
          },
        ],
      },
      materials: [{ axialStiffness: 1, massPerLength: 1 }],
      conditions: [
        [0, 0],
        [2, 0],
      ].map((at) => ({ type: "displacement", at, value: [0, 0] })),
      analysis: { type: "modal", modes: 2 },
    });
    await shows("#stateName", /Mode 1, frequency/);
    const still = await picture();
    await page.click("#play");
    await eventually(async () => expect((await picture()).equals(still)).toBe(false));
  });
});
