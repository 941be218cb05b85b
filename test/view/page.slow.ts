/** The page in Chromium, found on the PATH or named by CHROMIUM. Set SCREENSHOTS to a folder to keep pictures. */
import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { chromium, type Browser, type Locator, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { drawContexts, renderPage } from '../../view/index.js';
import { arac, workspace } from '../workspace.js';
import { HOSTILE, sampleDesign } from './designs.js';

let browser: Browser;

beforeAll(async () => {
  const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium']).toString().trim();
  const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
  browser = await chromium.launch({ executablePath, args: [...args, '--no-first-run', '--disable-sync'] });
});
afterAll(() => browser.close());

/** The test fails if the page raises an error or asks for anything but itself. */
async function open(file: string): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 1500, height: 950 }, offline: true });
  const url = pathToFileURL(file).href;
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => faults.push(message.text()));
  page.on(
    'request',
    (request) => request.url() === url || request.url().startsWith('data:') || faults.push(request.url()),
  );
  onTestFinished(() => expect(faults).toEqual([]));
  await page.goto(url);
  return page;
}

async function screenshot(page: Page, name: string): Promise<void> {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
}

async function valuesOf(parts: Locator, attribute: string): Promise<(string | null)[]> {
  return [...new Set(await Promise.all((await parts.all()).map((part) => part.getAttribute(attribute))))];
}

it('joins lines, cells and nets, pans and zooms', async () => {
  const file = workspace().path('sad.html');
  const inputs = ['cur=examples/data/current.pgm', 'ref=examples/data/reference.pgm'];
  expect(await arac('view', 'examples/sad.ara', '-o', file, '--graph', '--in', ...inputs)).toMatchObject({ code: 0 });
  const page = await open(file);
  const panel = page.locator('section:visible');
  const chosenLine = (): Promise<(string | null)[]> => valuesOf(page.locator('.listing .chosen'), 'data-source');

  await page.locator('.listing div', { hasText: 'next sum = sum' }).click();
  expect(await valuesOf(panel.locator('.cell.chosen'), 'data-line')).toEqual(await chosenLine());
  await screenshot(page, 'line');

  const cell = panel.locator('.stage .cell:not(.chosen)').first();
  const [id, line] = [await cell.getAttribute('data-cell'), await cell.getAttribute('data-line')];
  await cell.click();
  expect(await chosenLine()).toEqual([line]);
  const related = await valuesOf(panel.locator('.net.related'), 'data-cells');
  expect(new Set(related.map((cells) => cells!.split(' ').includes(id!)))).toEqual(new Set([true]));

  await panel.locator('.net text', { hasText: /^cur$/ }).click();
  expect(await page.locator('#details').textContent()).toContain('word line');
  expect(await panel.locator('.cell.related').count()).toBeGreaterThan(0);
  await page.keyboard.press('Escape');
  expect(await chosenLine()).toEqual([]);

  await panel.getByText('Critical path:').click();
  await panel.locator('.path tr[data-cell]').first().click();
  expect(await panel.locator('.cell.chosen').count()).toBe(1);

  const frame = async () => (await panel.locator('.frame').boundingBox())!;
  const before = await frame();
  await page.mouse.move(300, 400);
  await page.mouse.down();
  await page.mouse.move(340, 430, { steps: 2 });
  await page.mouse.up();
  expect((await frame()).x).toBeCloseTo(before.x + 40, 0);
  await page.mouse.wheel(0, -300);
  await expect.poll(async () => (await frame()).width).toBeGreaterThan(1.5 * before.width);
  await panel.getByLabel('Zoom fit').click();
  expect((await frame()).x).toBeCloseTo(before.x, 0);

  await page.getByRole('tab', { name: 'sad graph' }).click();
  await panel.locator('.cell', { hasText: 'abs' }).first().click();
  expect(await page.locator('.listing .chosen').textContent()).toContain('abs(cur - ref)');
  await screenshot(page, 'graph');
});

it('steps through cycles, with values on the wires and beside the source', async () => {
  const files = workspace();
  const inputs = [`cur=${files.write('cur.txt', '9 200 7')}`, `ref=${files.write('ref.txt', '4 50 17')}`];
  const file = files.path('sad.html');
  expect(await arac('view', 'examples/sad.ara', '-D', 'N=3', '-o', file, '--graph', '--in', ...inputs)).toMatchObject({
    code: 0,
  });
  const page = await open(file);
  const watches = (): Promise<string[]> => page.locator('.watch').allTextContents();
  expect(await watches()).toEqual([]);

  await page.getByRole('button', { name: 'values' }).click();
  expect(await watches()).toEqual(['takes cur = 9', 'takes ref = 4', 'next sum = 5']);
  await page.keyboard.press('ArrowRight');
  expect(await page.locator('.changed:visible').allTextContents()).toEqual(
    expect.arrayContaining(['200', '50', '150']),
  );
  await page.getByLabel('Next cycle').click({ clickCount: 3 });
  expect(await page.locator('.listing div', { hasText: 'emit total' }).textContent()).toContain('emits total = 165');
  expect(await page.locator('output').textContent()).toContain('cycle 2 of launch 1');
  expect(await page.locator('#listings').evaluate((pane) => pane.scrollWidth - pane.clientWidth)).toBe(0);
  await screenshot(page, 'values');

  await page.getByRole('tab', { name: 'sad graph' }).click();
  expect(await watches()).toEqual([]);
});

it('shows a decode: frames, cycles by macroblock, activity and the timeline', async () => {
  const file = workspace().path('clip.html');
  const decoded = await arac('decode', 'samples/mpeg2.m2v', '--frames', '6', '--report', file, '--json');
  expect(decoded.stderr).toBe('');
  const report = JSON.parse(decoded.stdout);
  const page = await open(file);
  const panel = page.locator('section:visible');

  expect(await page.locator('#frame').evaluate((image: HTMLImageElement) => image.naturalWidth)).toBe(report.width);
  await page.locator('#frame-bars button').nth(3).click();
  expect(await page.locator('#frame-title').textContent()).toMatch(/^Frame 3 \([IPB]\)/);
  await page.locator('#macroblocks').hover({ position: { x: 3, y: 3 } });
  expect(await page.locator('#macroblock').textContent()).toMatch(/^Macroblock \(0, 0\): [1-9]/);
  await screenshot(page, 'frames');

  await page.getByRole('tab', { name: 'idct_rows' }).click();
  await screenshot(page, 'context');
  for (const name of ['congestion', 'activity']) {
    await panel.getByRole('button', { name }).click();
    expect(await valuesOf(panel.locator('.overlay:visible'), 'data-overlay')).toEqual([name]);
    expect(await panel.locator('.scale:visible').textContent()).toMatch(/0%100%$/);
    await screenshot(page, name);
  }

  await page.getByRole('tab', { name: 'Timeline' }).click();
  expect(await panel.locator('h2').first().textContent()).toContain(report.cycles.toLocaleString('en-US'));
  await screenshot(page, 'timeline');
  await page.locator('#timeline').hover({ position: { x: 600, y: 20 } });
  expect(await page.locator('#launch').textContent()).toMatch(/launched at cycle/);
  const pixels = (): Promise<string> =>
    page.locator('#timeline').evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
  const whole = await pixels();
  await page.mouse.wheel(0, -2400);
  await expect.poll(pixels).not.toBe(whole);
  await screenshot(page, 'timeline-zoomed');
});

it("shows users' text as text, in the page and in a well-formed SVG", async () => {
  const [design, files] = [sampleDesign(HOSTILE), workspace()];
  const shown = HOSTILE.slice(0, -2);
  const page = await open(files.write('page.html', await renderPage(design)));
  await page.locator('.stage .cell').first().click();
  for (const part of ['h1', '#details', '.listing .chosen'])
    expect(await page.locator(part).textContent()).toContain(shown);
  const svg = await open(files.write('array.svg', drawContexts(design)));
  const titles = await svg.evaluate(() =>
    Array.from(document.querySelectorAll('.cell title'), (title) => title.textContent),
  );
  expect(titles.filter((title) => title!.startsWith(shown))).toHaveLength(24);
});
