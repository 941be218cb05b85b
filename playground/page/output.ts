/** The right half of the page: what the worker has answered so far. */
import type { Answer } from '../messages.js';
import { ClipPlayer } from './clip-player.js';
import { figureOf } from './figures.js';

export const byId = <Kind extends HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;

const urls: string[] = [];
let player: ClipPlayer | undefined;

function urlOf(content: string | Uint8Array, type: string): string {
  urls.push(URL.createObjectURL(new Blob([content as BlobPart], { type })));
  return urls.at(-1)!;
}

export function setStatus(text: string, isFailure = false): void {
  Object.assign(byId('status'), { textContent: text, className: isFailure ? 'failed' : '' });
}

export function clearOutput(): void {
  player?.pause();
  player = undefined;
  for (const id of ['warnings', 'figures', 'array']) byId(id).replaceChildren();
  for (const url of urls.splice(0)) URL.revokeObjectURL(url);
}

export function showAnswer(answer: Answer): void {
  const figures = byId('figures');
  switch (answer.kind) {
    case 'compiled':
      return showArray(answer);
    case 'series':
      return figures.append(figureOf(answer.series));
    case 'frame':
      setStatus('Decoding…');
      return (player ??= new ClipPlayer(figures)).add(answer.frame);
    default:
      return setStatus(answer.text, answer.kind === 'failed');
  }
}

/** The drawing is shown as an image, in which nothing can run. */
function showArray({ svg, image, warnings }: Extract<Answer, { kind: 'compiled' }>): void {
  const drawing = urlOf(svg, 'image/svg+xml');
  const saver = (textContent: string, download: string, href: string): HTMLElement =>
    Object.assign(document.createElement('a'), { textContent, download, href });
  byId('array').append(
    saver('Save the image', 'source.arx', urlOf(image, 'application/octet-stream')),
    saver('Save the drawing', 'source.svg', drawing),
    Object.assign(new Image(), { src: drawing, alt: 'The placed and routed array' }),
  );
  byId('warnings').textContent = warnings.join('\n\n');
  setStatus('Running…');
}
