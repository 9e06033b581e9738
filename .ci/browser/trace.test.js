// Makes pages with the command, and uses them in Chromium as a reader would.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const MESSAGE = "a line of the message\n".repeat(2000);
const folder = mkdtempSync(join(tmpdir(), "trace-"));
let browser;

/** Runs the command, checks its status, and returns what it said on standard error. */
function streamcode(words, { status = 0, last = [] } = {}) {
  const options = { cwd: folder, encoding: "utf8" };
  const run = spawnSync(process.env.STREAMCODE_COMMAND, [...words.split(" "), ...last], options);
  assert.equal(run.status, status, run.stderr);
  return run.stderr;
}

before(async () => {
  writeFileSync(join(folder, "message"), MESSAGE);
  streamcode("encode message -o rows --memory 8KiB --tolerate 1%");
  streamcode("jam rows -o jammed --attack stall");
  streamcode("encode message -o packets --memory 8KiB --lose 10% --packet 222");
  streamcode("jam packets -o thinned --attack bursty");
  const offline = ["background-networking", "component-update", "sync", "quic", "gpu"];
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM,
    args: ["--no-first-run", ...offline.map((feature) => `--disable-${feature}`)],
  });
});

after(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

/** Gives `use` the page `trace.html`, which must raise no error and load nothing else. */
async function withPage(use, width = 900) {
  const page = await browser.newPage({ viewport: { width, height: 800 } });
  const [url, trouble] = [pathToFileURL(join(folder, "trace.html")).href, []];
  page.on("pageerror", (error) => trouble.push(error));
  page.on("console", (message) => trouble.push(message.text()));
  page.on("request", (request) => request.url() === url || trouble.push(request.url()));
  assert.ok(statSync(new URL(url)).size < 1 << 20);
  await page.goto(url);
  await use(page);
  await page.close();
  assert.deepEqual(trouble, []);
}

/** The first number in `text`, or the one that `pattern` captures. */
const numberIn = (text, pattern = /(\d[\d,]*)/) =>
  Number(text.match(pattern)[1].replaceAll(",", ""));
const shown = async (page, id) => numberIn(await page.textContent(`#${id}`));
const slider = async (page) => Number(await page.inputValue("#slider"));

test("the totals against flips are those of the decoder's report", async () => {
  const report = streamcode("decode jammed -o copy --trace trace.html");
  await withPage(async (page) => {
    assert.equal(await shown(page, "written"), numberIn(report, /decoded ([\d,]+) bytes/));
    assert.equal(await shown(page, "damage"), numberIn(report, /([\d,]+) flipped bits seen/));
    assert.ok((await shown(page, "lead")) > numberIn(report, /budget of ([\d,]+)/));
    assert.ok((await shown(page, "kept")) > 0 && (await shown(page, "skipped")) > 0);
    assert.ok((await shown(page, "memory")) <= 8192);
  });
});

test("the totals against loss are those of the receiver's report", async () => {
  const report = streamcode("decode thinned -o copy --trace trace.html");
  await withPage(async (page) => {
    assert.equal(await shown(page, "written"), MESSAGE.length);
    assert.equal(await shown(page, "damage"), numberIn(report, /([\d,]+) lost/));
    const received = (await shown(page, "kept")) + (await shown(page, "skipped"));
    assert.equal(received, numberIn(report, /([\d,]+) packets received/));
  });
});

for (const stream of ["jammed", "thinned"]) {
  test(`the slider moves the replay of ${stream}, and the button plays it`, async () => {
    streamcode(`decode ${stream} -o copy --trace trace.html`);
    await withPage(async (page) => {
      const last = await slider(page);
      const states = [];
      for (const frame of [0, Math.floor(last * 0.9), last]) {
        await page.fill("#slider", String(frame));
        const cursor = await page.getAttribute("#output-chart .future", "d");
        states.push([await shown(page, "written"), await page.textContent("#sentence"), cursor]);
      }
      for (const part of [0, 1, 2]) assert.equal(new Set(states.map((s) => s[part])).size, 3);
      assert.equal(states[0][0], 0);

      // Play starts again from the beginning, and Pause holds it.
      await page.click("button:text-is('Play')");
      // The page's security policy forbids the `eval` by which `waitForFunction` polls.
      for (let polls = 0; (await slider(page)) <= 2; polls++) {
        assert.ok(polls < 1000, "the replay does not advance");
        await page.waitForTimeout(20);
      }
      await page.click("button:text-is('Pause')");
      const paused = await slider(page);
      await page.waitForTimeout(300);
      assert.ok(paused < last && (await slider(page)) === paused);

      await page.fill("#slider", String(last - 5));
      await page.click("button:text-is('Play')");
      await page.waitForSelector("button:text-is('Play')");
      assert.equal(await shown(page, "written"), MESSAGE.length);
    });
  });
}

test("a decode that fails has a page that says why", async () => {
  copyFileSync(join(folder, "thinned"), join(folder, "ruined"));
  truncateSync(join(folder, "ruined"), 50_000);
  const report = streamcode("decode ruined -o copy --trace trace.html", { status: 1 });
  await withPage(async (page) => {
    const cause = report.slice(report.indexOf("error: ") + "error: ".length).trim();
    assert.equal(await page.textContent("#sentence"), `The decode failed: ${cause}`);
  });
});

test("a file's name stays text, and the page fits a phone", async () => {
  const name = `<!--<script><img src=x onerror=console.log(1)>"DATA"&amp;${"long".repeat(30)}`;
  copyFileSync(join(folder, "jammed"), join(folder, name));
  streamcode("decode -o copy --plan jammed.plan --trace trace.html", { last: [name] });
  await withPage(async (page) => {
    assert.equal(await page.textContent("h1"), name);
    assert.equal(await page.locator("img").count(), 0);
    assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 320);
  }, 320);
});

for (const code of ["product", "reed-muller"]) {
  test(`the demo of ${code} replays each attack, with a sentence at every moment`, async () => {
    writeFileSync(join(folder, "short"), MESSAGE.slice(0, code === "product" ? 9000 : 10));
    streamcode(`demo short --code ${code} --trace trace.html`);
    await withPage(async (page) => {
      const names = await page.locator("option").allTextContents();
      assert.ok(names.length > 3);
      for (const name of names) {
        await page.selectOption("#runs", name);
        assert.equal(await page.textContent("h1"), name);
        assert.equal(await shown(page, "written"), code === "product" ? 9000 : 10);
        const texts = await page.$eval("#slider", (input) =>
          Array.from({ length: Number(input.max) + 1 }, (_, frame) => {
            input.value = frame;
            input.dispatchEvent(new Event("input"));
            return input.ownerDocument.getElementById("sentence").textContent;
          }),
        );
        for (const text of texts) assert.match(text, /^(?!.*(NaN|undefined| -\d))[A-Z].*\.$/);
        assert.doesNotMatch(await page.innerHTML("main"), /NaN|undefined|Infinity/);
      }
    });
  });
}
