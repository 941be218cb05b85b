/** Clips for x264 to encode: each is a name, a source for FFmpeg, and the encoder's options. */

const scene = (size = '96x80', frames = 10): string =>
  `testsrc2=s=${size}:r=25:d=${frames / 25},scroll=h=0.013:v=0.007,noise=alls=6:allf=t`;
const NOISE = 'testsrc2=s=48x48:r=25:d=0.16,noise=alls=100:allf=t+u';
const CHEQUERS =
  "nullsrc=s=48x48:r=25:d=0.12,geq=lum='255*mod(trunc(X/16)+trunc(Y/16)+N,2)':cb='255*mod(trunc(X/8)+N,2)':cr=0";
const RACING = 'testsrc2=s=176x144:r=25:d=0.32,scroll=h=0.23:v=-0.31';
const FADING = `${scene('96x80', 16)},fade=in:0:8,fade=out:8:8:c=blue`;
const SMOOTH = 'gradients=s=96x80:r=25:d=0.2:seed=1:speed=0.1';

const PRESETS = 'ultrafast superfast veryfast faster fast medium slow slower veryslow placebo'.split(' ');
const list = (length: number, first: number, step: number): string =>
  Array.from({ length }, (_, k) => first + ((k * step) % 40)).join(',');
const OWN_LISTS = `cqm4iy=${list(16, 6, 7)}:cqm4ic=${list(16, 9, 3)}:cqm4p=${list(16, 8, 11)}:cqm8i=${list(64, 7, 13)}:cqm8p=${list(64, 10, 9)}`;

const TOOLS = [
  'partitions=all:subme=9',
  'ref=16:bframes=0',
  'ref=6:bframes=8:b-adapt=0:b-pyramid=normal',
  'bframes=3:b-adapt=0:b-pyramid=strict',
  'bframes=3:b-adapt=0:direct=temporal',
  'bframes=2:b-adapt=0:direct=spatial:weightb=0',
  'keyint=4:open-gop=1:b-adapt=0',
  'keyint=1',
  'keyint=4:intra-refresh=1',
  'slices=4',
  'slice-max-mbs=7',
  'sliced-threads=1:threads=2',
  'constrained-intra=1:keyint=5:intra-refresh=1',
  'no-deblock=1',
  'deblock=6,6',
  'deblock=-3,2',
  'chroma-qp-offset=12',
  'chroma-qp-offset=-12',
  'aq-mode=2:aq-strength=3',
  'cqm=jvt',
  OWN_LISTS,
  'fake-interlaced=1',
  'crop-rect=0,6,4,2',
  'nal-hrd=vbr:vbv-maxrate=300:vbv-bufsize=300:aud=1:pic-struct=1',
];

const withBothCoders = (name: string, source: string, params: string): string[][] =>
  ['cabac=0', 'cabac=1'].map((coder) => [`${name}, ${coder}`, source, `-x264-params ${coder}:${params}`]);

export const MATRIX: readonly string[][] = [
  ...PRESETS.map((preset) => [`preset ${preset}`, scene(), `-preset ${preset}`]),
  ...['baseline', 'main'].map((profile) => [`profile ${profile}`, scene(), `-profile:v ${profile}`]),
  ...Array.from({ length: 51 }, (_, k) => [
    `quantiser ${k + 1}`,
    scene('64x48', 4),
    `-x264-params qp=${k + 1}:ipratio=1:pbratio=1:cabac=${k % 2}`,
  ]),
  ...['2x2', '16x16', '18x34', '14x130', '250x10', '70x54'].map((size) => [
    `size ${size}`,
    `${scene()},scale=${size}`,
    '-crf 18',
  ]),
  ...[1, 2].map((idc) => [
    `cabac_init_idc ${idc}`,
    scene('176x144'),
    `-x264-params cabac-idc=${idc}:partitions=all:crf=14`,
  ]),
  ...[1, 2].map((weightp) => [`fades, weightp=${weightp}`, FADING, `-x264-params weightp=${weightp}`]),
  ...TOOLS.flatMap((params) => withBothCoders(params.slice(0, 50), scene(), params)),
  ...withBothCoders('far vectors', RACING, 'me=umh:merange=128:scenecut=0'),
  ...withBothCoders('noise, with I_PCM', NOISE, 'qp=6:psy=0:subme=9'),
  ...withBothCoders('the largest levels', CHEQUERS, 'qp=1:subme=1'),
  ...withBothCoders('gradients', SMOOTH, 'qp=22'),
];
