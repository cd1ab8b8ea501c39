// Opens a trace and a report in headless Chromium. CHROMIUM names the browser, PDMLAB the binary, and SCREENSHOTS a
// folder that keeps the pages and a picture of each.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const binary = process.env.PDMLAB ?? fileURLToPath(new URL("../target/release/pdmlab", import.meta.url));
const folder = process.env.SCREENSHOTS ?? mkdtempSync(join(tmpdir(), "pdmlab-"));
const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });
after(() => browser.close());

/**
 * @param {string} line
 * @returns {string}
 */
function pdmlab(line) {
  return execFileSync(binary, line.split(" "), { cwd: folder, encoding: "utf8" });
}

/**
 * Opens a page, and collects its script errors and any request beyond the page itself.
 * @param {string} name
 * @returns {Promise<{page: import("playwright-core").Page, faults: string[]}>}
 */
async function open(name) {
  const page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
  const url = pathToFileURL(join(folder, name)).href;
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url() === url || faults.push(request.url()));
  await page.goto(url);
  return { page, faults };
}

test("a trace steps, scrubs and plays, and ends at the report's count", async () => {
  const report = JSON.parse(pdmlab("run sort-striped --gen keys -n 500 -D 3 -B 4 -M 60 --trace trace.html --json"));
  const { page, faults } = await open("trace.html");
  const position = async () => Number.parseInt(await page.innerText("#step"), 10);

  for (const key of ["ArrowRight", "ArrowRight", "ArrowLeft"]) await page.keyboard.press(key);
  assert.equal(await position(), 1);
  assert.match(await page.innerText("#step"), /writes 3, 0 idle/);
  await page.keyboard.press("PageDown");
  assert.equal(await page.innerText("#phase"), "solve › form runs");
  await page.keyboard.press("End");
  assert.match(await page.innerText("#cost"), new RegExp(`^${report.ios} I/Os = ${report.ratio.toFixed(2)} ×`));

  await page.keyboard.press("Home");
  await page.keyboard.press(" ");
  await page.waitForFunction(() => Number(document.querySelector("input")?.value) >= 3);
  await page.click("#play");
  const paused = await position();
  await page.waitForTimeout(400);
  assert.equal(await position(), paused);

  await page.fill("#scrub", "150");
  assert.equal(await position(), 150);
  await page.screenshot({ path: join(folder, "trace.png") });
  assert.deepEqual(faults, []);
});

test("a report shows its verdicts, plot, phases and commands", async () => {
  pdmlab("sweep lesson-staircase --out sweep");
  const { page, faults } = await open("sweep/report.html");
  assert.equal(await page.innerText("td.consistent"), "consistent");
  assert.ok(await page.isVisible("svg"));
  await page.getByText("sort-striped on keys, n =").click();
  assert.ok(await page.getByText("pdmlab run sort-striped --gen keys").isVisible());
  assert.ok(await page.getByText("form runs").isVisible());
  await page.screenshot({ path: join(folder, "report.png"), fullPage: true });
  assert.deepEqual(faults, []);
});
