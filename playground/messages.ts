/** What the page asks of the worker, and what it hears back. */
import type { Diagnostic } from '../frontend/graph.js';
import type { RgbPicture } from '../view/rgb.js';

/** The presets to run on. */
export interface Hardware {
  readonly arch: string;
  readonly system: string;
}

export interface Example {
  readonly language: 'ara' | 'c';
  readonly source: string;
  /** Lines of `name = numbers`. */
  readonly data: string;
}

/** All that a link carries. */
export type Sheet = Example & Hardware;

/** What the build tells the page. */
export interface Site {
  readonly examples: Readonly<Record<string, Example>>;
  readonly presets: Readonly<Record<keyof Hardware, readonly string[]>>;
  readonly keywords: readonly string[];
}

export type Request =
  | { readonly kind: 'run'; readonly sheet: Sheet }
  | { readonly kind: 'decode'; readonly clip: Uint8Array; readonly hardware: Hardware };

/** The numbers of one stream, buffer or array. With a `width`, they are a picture. */
export interface Series {
  readonly label: string;
  readonly values: readonly number[];
  readonly width?: number;
}

export interface ShownFrame extends RgbPicture {
  /** In seconds from the first frame. */
  readonly time: number;
}

export type Answer =
  | { readonly kind: 'progress'; readonly text: string }
  | {
      readonly kind: 'compiled';
      readonly svg: string;
      readonly image: Uint8Array;
      readonly warnings: readonly string[];
    }
  | { readonly kind: 'series'; readonly series: Series }
  | { readonly kind: 'frame'; readonly frame: ShownFrame }
  | { readonly kind: 'done'; readonly text: string }
  | { readonly kind: 'failed'; readonly text: string; readonly diagnostics: readonly Diagnostic[] };

export const fileOf = ({ language }: Pick<Sheet, 'language'>): string => `source.${language}`;
