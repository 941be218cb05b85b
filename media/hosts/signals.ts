/** What hosts take and give. */

export interface Plane {
  readonly width: number;
  readonly height: number;
  /** Row by row, from the top. */
  readonly pixels: Uint8Array | Uint16Array;
}

/** Its own pixels are the grey, or the luma. What `readPgm` gives is one. */
export interface Picture extends Plane {
  /** White: 1 to 65,535. */
  readonly maxValue: number;
  /** Cb and Cr of 8 bits, at any resolution. */
  readonly chroma?: readonly Plane[];
}

/** Sound, or a table with a channel for each column. What `readWav` gives is one. */
export interface Samples {
  readonly channels: readonly (Int16Array | Uint16Array | Int32Array)[];
  readonly sampleRate?: number;
  /** The name of each channel, in a table that a host gives. */
  readonly columns?: readonly string[];
}

export interface Text {
  /** What messages call it. */
  readonly name: string;
  readonly text: string;
}

export type Signal = Picture | Samples | Text;

export function isPicture(signal: Signal): signal is Picture {
  return 'pixels' in signal;
}

/** The first sample of each channel, then the second, and so on. */
export function interleave({ channels }: Samples): Int16Array {
  const values = new Int16Array(channels.length * channels[0].length);
  channels.forEach((channel, first) => channel.forEach((value, i) => (values[first + i * channels.length] = value)));
  return values;
}

export function deinterleave(values: Int16Array, count: number): Int16Array[] {
  return Array.from({ length: count }, (_, first) =>
    new Int16Array(values.length / count).map((_, i) => values[first + i * count]),
  );
}

/** A table of 32-bit integers, from its rows. */
export function tableOf(columns: readonly string[], rows: readonly (readonly number[])[]): Samples {
  return { columns, channels: columns.map((_, column) => Int32Array.from(rows, (row) => row[column])) };
}

/** The luma, and then any others. */
export function planesOf(picture: Picture): Plane[] {
  return [picture, ...(picture.chroma ?? [])];
}
