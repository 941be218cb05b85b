/** The playground, as Chromium shows it. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, expect, test } from 'vitest';
import { encodeImage, loadImage, openMachine } from '../../contexts/index.js';
import { decodeVideo } from '../../media/decoders/common/decode.js';
import { buildSite, serveSite } from '../../playground/site.js';

const folder = mkdtempSync(join(tmpdir(), 'arac-site-'));
await buildSite(folder, ['h263']);
const server = await serveSite(folder, 0);
const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium']).toString().trim();
const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
const browser = await chromium.launch({ executablePath, args: [...args, '--no-first-run', '--disable-sync'] });
const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
page.setDefaultTimeout(200_000);

const faults: string[] = [];
page.on('pageerror', ({ message }) => faults.push(message));
page.on('dialog', (dialog) => faults.push(dialog.message()));
page
  .context()
  .on(
    'request',
    (request) => void (request.url().replace('blob:', '').startsWith(server.url) || faults.push(request.url())),
  );
afterEach(async ({ task }) => {
  if (process.env.SCREENSHOTS)
    await page.screenshot({
      path: join(process.env.SCREENSHOTS, `${task.name.slice(0, 12).replaceAll(' ', '-')}.png`),
    });
  expect(faults).toEqual([]);
});
afterAll(async () => {
  await browser.close();
  await server.close();
  rmSync(folder, { recursive: true });
});

/** The status, once the worker has finished. */
async function outcome(): Promise<string> {
  await page.waitForSelector('#cancel:disabled');
  return page.innerText('#status');
}

const captions = (): Promise<string[]> => page.locator('figcaption').allInnerTexts();

async function openLink(sheet: Record<string, string>): Promise<void> {
  await page.goto(`${server.url}#${new URLSearchParams(sheet)}`);
  await page.getByText('Press Run.').waitFor();
}

test('the first example runs, and gives the image that Node gives', async () => {
  await page.goto(server.url);
  expect(await outcome()).toMatch(/^[\d,]+ cycles at 80\.0 MHz/);
  expect(await captions()).toEqual([expect.stringMatching(/^in x: /), expect.stringMatching(/^out y: /)]);
  expect(
    await page
      .locator('#array img')
      .evaluate((image: HTMLImageElement) => image.decode().then(() => image.naturalWidth)),
  ).toBeGreaterThan(300);
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Save the image').click()]);
  const expected = encodeImage(
    await loadImage({ source: readFileSync('examples/fir.ara', 'utf8'), name: 'source.ara' }),
  );
  expect(readFileSync(await download.path()).equals(expected)).toBe(true);
});

test('a C example blurs a picture', async () => {
  await page.selectOption('#example', 'c/blur.c');
  expect(await outcome()).toMatch(/^[\d,]+ cycles/);
  expect(await captions()).toEqual([
    expect.stringMatching(/^array image: 16 × 16/),
    expect.stringMatching(/^afterwards: result: 16 × 16, from 0 to [1-9]/),
  ]);
});

test('a link carries its source as text, and runs on the array that it names', async () => {
  const source =
    '// <img src=x onerror=alert(1)></script>\nkernel k(in x: u8, out y: u9, param n: u2 = len(x)) { loop i in 0..n { emit y = 2 * x } }';
  const sheet = { language: 'ara', source, data: 'x = 1 2 255', arch: 'aram-wide', system: 'embedded' };
  await openLink(sheet);
  await page.click('#link');
  expect(Object.fromEntries(new URLSearchParams(new URL(page.url()).hash.slice(1)))).toEqual(sheet);
  await page.click('#run');
  const machine = await openMachine({ source }, { arch: 'aram-wide', system: 'embedded', energy: true });
  machine.kernel('k').launch({ inputs: { x: [1, 2, 255] } });
  const { cycles, energyNJ } = machine.report();
  expect(await outcome()).toMatch(new RegExp(`^${cycles} cycles.*\\nAbout ${Math.round(energyNJ!)} nJ`));
  expect(await captions()).toEqual(['in x: 1, 2, 255', 'out y: 2, 4, 510']);
  await page.fill('#data', 'z = 1');
  await page.click('#run');
  expect(await outcome()).toContain('the data set `z`, but the program has no such port');
});

test('errors are shown, and underlined', async () => {
  await openLink({ source: 'kernel k(out y: u8) { emit y = 256 } // <b>' });
  await page.click('#run');
  expect(await outcome()).toMatch(/^source\.ara:1:32: error: this value is 256[^]*<b>/);
  expect(await page.innerText('.cm-lintRange-error')).toBe('256');
});

test('an endless run can be cancelled', async () => {
  await openLink({ source: 'kernel k(in x: u8) { loop { until x == 1 } }', data: 'x = 0' });
  await page.click('#run');
  await page.getByText('Running…').waitFor();
  await page.click('#cancel');
  expect(await outcome()).toBe('Cancelled.');
});

test('dropping a clip decodes it in the cycles that Node counts', async () => {
  const clip = readFileSync('samples/h263.263');
  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], 'clip.263'));
      return transfer;
    },
    [...clip],
  );
  await page.dispatchEvent('.cm-content', 'drop', { dataTransfer });
  await page.waitForSelector('#figures canvas, #status.failed');
  const decoding = decodeVideo(clip);
  for await (const frame of decoding) expect(frame.planes).toHaveLength(3);
  const { width, height, frames, cyclesPerMacroblock } = decoding.report();
  expect(await outcome()).toContain(
    `h263, ${width} × ${height}, ${frames} frames: ${cyclesPerMacroblock.toFixed(0)} cycles`,
  );
  const shown = () => page.locator('#figures canvas').evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
  const last = await shown();
  await page.getByLabel('Frame').fill('0');
  expect(await page.innerText('#figures output')).toBe(`frame 1 of ${frames}`);
  expect(await shown()).not.toBe(last);
  await page.getByText('Play').click();
  await page.getByText(`frame ${frames} of ${frames}`).waitFor();
  expect(await shown()).toBe(last);
});
