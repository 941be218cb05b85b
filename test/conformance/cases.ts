/** What `npm run conformance` decodes: the public streams, and streams that FFmpeg encodes on the spot. */

/** Under `../shared/streams`. Every file in them is a case. */
export const STREAM_FOLDERS = ['mpeg2', 'h263', 'mpeg4', 'bench', 'h264', 'h264-bench'];

/** Captures whose last picture is cut. FFmpeg may or may not give that picture. */
export const CUT_STREAMS = ['mpeg2_field_encoding.ts'];

/** Public streams that are decoded again on the larger arrays, whose kernels have more lanes or lie side by side. */
export const ON_LARGER_ARRAYS: Readonly<Record<string, readonly string[]>> = {
  'aram-x2': [
    'bench/mpeg4-vga-7M2.m4v',
    'bench/h263-cif-384k.263',
    'mpeg2/sony-ct3.bs',
    'h264-bench/h264-high-sd-3M.264',
  ],
  'aram-x6': [
    'bench/mpeg2-hd-24M.m2v',
    'mpeg2/sony-ct3.bs',
    'mpeg2/mssg_test.m2v',
    'mpeg4/lavc52_4mv.avi',
    'h264-bench/h264-high-hd-8M.264',
  ],
};

export interface Encoding {
  /** Its extension picks the container. */
  readonly file: string;
  /** An FFmpeg filter graph. */
  readonly source: string;
  /** FFmpeg's output options. */
  readonly options: string;
}

const SOURCES = {
  scene: (size: string) => `testsrc2=size=${size}:rate=25,scroll=h=0.007:v=0.003`,
  noise: (size: string) => `color=gray:size=${size}:rate=25,noise=alls=100:allf=t+u`,
  black: (size: string) => `color=black:size=${size}:rate=25,lutyuv=y=0`,
  white: (size: string) => `color=white:size=${size}:rate=25,lutyuv=y=255`,
  fast: (size: string) => `testsrc2=size=${size}:rate=25,scroll=h=0.17:v=-0.11`,
  /** The two fields of each frame come from different moments. */
  interlaced: (size: string) => `testsrc2=size=${size}:rate=50,scroll=h=0.013:v=0.009,interlace`,
};

const QCIF = '176x144';

/** What every codec must pass: the extreme quantisers, noise, flat pictures and fast motion. */
function commonEncodings(codec: string, extension: string, options: string): Encoding[] {
  const encoding = (source: keyof typeof SOURCES, quantiser: number): Encoding => ({
    file: `${codec}-${source}-q${quantiser}.${extension}`,
    source: SOURCES[source](QCIF),
    options: `${options} -qmin 1 -q:v ${quantiser}`,
  });
  return [
    ...[1, 2, 31].flatMap((quantiser) => [encoding('scene', quantiser), encoding('noise', quantiser)]),
    ...(['black', 'white', 'fast'] as const).map((source) => encoding(source, 4)),
  ];
}

const MPEG1 = '-c:v mpeg1video -g 6 -bf 2';
const MPEG2 = '-c:v mpeg2video -g 6 -bf 2';
const INTERLACE = '-flags +ildct+ilme -q:v 3';
const ramp = (first: number, step: number): string => Array.from({ length: 64 }, (_, at) => first + step * at).join();
const MATRICES = `-intra_matrix ${ramp(8, 3)} -inter_matrix ${ramp(200, -3)} -q:v 3`;
const VARYING_QUANTISER = '-b:v 300k -lumi_mask 0.3 -scplx_mask 0.3';

const MPEG2_TOOLS: readonly [file: string, source: string, options: string][] = [
  ['odd-size.m2v', SOURCES.scene('180x100') + ',scale=179:99', '-q:v 4'],
  ['one-macroblock.m2v', SOURCES.scene('64x64') + ',scale=2:2', '-q:v 4'],
  ['widest.m2v', SOURCES.scene('1920x32'), '-q:v 4'],
  ['tallest.m2v', SOURCES.interlaced('32x1088'), INTERLACE],
  ['top-first.ts', SOURCES.interlaced(QCIF), `${INTERLACE} -top 1`],
  ['bottom-first.vob', SOURCES.interlaced('200x130'), `${INTERLACE} -top 0 -alternate_scan 1`],
  ['field-dct.mpg', SOURCES.interlaced(QCIF), '-flags +ildct -q:v 3'],
  ['field-motion.mov', SOURCES.interlaced(QCIF), '-flags +ilme -q:v 3'],
  ['upright.mkv', SOURCES.scene('48x1920'), '-q:v 4'],
  ['table-one.m2v', SOURCES.noise(QCIF), '-intra_vlc 1 -q:v 2'],
  ['non-linear.avi', SOURCES.scene(QCIF), `-non_linear_quant 1 -qmax 28 ${VARYING_QUANTISER}`],
  ['matrices.m2v', SOURCES.scene(QCIF), MATRICES],
  ...[9, 10, 11].map((bits): [string, string, string] => [`dc-${bits}.m2v`, SOURCES.scene(QCIF), `-dc ${bits} -q:v 2`]),
  ['closed-gop.m2v', SOURCES.scene(QCIF), '-flags +cgop -sc_threshold 1000000000 -q:v 4'],
  ['low-delay.m2v', SOURCES.scene(QCIF), '-bf 0 -flags +low_delay -q:v 4'],
  ['short-slices.m2v', SOURCES.scene(QCIF), '-ps 60 -q:v 4'],
  ['trellis.m2v', SOURCES.scene(QCIF), '-mbd rd -trellis 1 -mpv_flags +cbp_rd+mv0 -q:v 6'],
];

const MPEG1_TOOLS: typeof MPEG2_TOOLS = [
  ['odd-size.mpg', SOURCES.scene('180x100') + ',scale=179:99', '-q:v 4'],
  ['matrices.m1v', SOURCES.scene(QCIF), MATRICES],
  ['short-slices.m1v', SOURCES.scene(QCIF), `-ps 60 ${VARYING_QUANTISER}`],
];

const H263 = '-c:v h263 -g 6';
const MPEG4 = '-c:v mpeg4 -g 6';
const FOUR_VECTORS_AND_AC_PREDICTION = '-flags +mv4+aic -mbd rd';

const H263_TOOLS: typeof MPEG2_TOOLS = [
  ['sub-qcif.3gp', SOURCES.scene('128x96'), '-q:v 4'],
  ['cif.avi', SOURCES.scene('352x288'), '-q:v 8 -ps 200'],
  ['4cif.h263', SOURCES.scene('704x576') + ',trim=end_frame=2', '-q:v 16 -ps 500'],
  ['16cif.h263', SOURCES.scene('1408x1152') + ',trim=end_frame=2', '-q:v 31 -ps 500'],
  ['varying-quantiser.mov', SOURCES.scene(QCIF), `-ps 60 ${VARYING_QUANTISER}`],
  ['four-vectors.h263', SOURCES.fast(QCIF), '-flags +mv4 -q:v 4'],
  ['trellis.h263', SOURCES.scene(QCIF), '-mbd rd -trellis 1 -mpv_flags +cbp_rd+mv0 -q:v 6'],
];

const MPEG4_TOOLS: typeof MPEG2_TOOLS = [
  ['odd-size.mp4', SOURCES.scene('180x100') + ',scale=179:99', '-q:v 4'],
  ['odd-size-four-vectors.avi', SOURCES.fast('132x84') + ',scale=131:83', `${FOUR_VECTORS_AND_AC_PREDICTION} -q:v 4`],
  ['one-macroblock.m4v', SOURCES.scene('64x64') + ',scale=2:2', '-q:v 4'],
  ['one-column.m4v', SOURCES.scene('64x128') + ',scale=16:128', `${FOUR_VECTORS_AND_AC_PREDICTION} -q:v 4`],
  ['widest.m4v', SOURCES.fast('1920x32'), '-q:v 4'],
  ['tallest.m4v', SOURCES.fast('32x1088'), '-q:v 4'],
  ['ac-prediction.3gp', SOURCES.noise(QCIF), `${FOUR_VECTORS_AND_AC_PREDICTION} -qmin 1 -q:v 1`],
  ['ac-rescaling.mov', SOURCES.scene(QCIF), `-flags +aic ${VARYING_QUANTISER}`],
  ['packets.ts', SOURCES.fast(QCIF), `${FOUR_VECTORS_AND_AC_PREDICTION} -ps 40 -q:v 4`],
  ['partitions.m4v', SOURCES.fast(QCIF), `${FOUR_VECTORS_AND_AC_PREDICTION} -data_partitioning 1 -ps 100 -q:v 4`],
  ['partitions-rescaling.mp4', SOURCES.scene(QCIF), `-flags +aic -data_partitioning 1 ${VARYING_QUANTISER}`],
  ['flat-between-levels.m4v', `color=gray:size=${QCIF}:rate=25`, '-q:v 31'],
  ['wider-than-hd.mkv', SOURCES.fast('4000x48'), '-q:v 4'],
  ['anamorphic.m4v', SOURCES.scene(QCIF), '-aspect 16:9 -q:v 4'],
  ['trellis.m4v', SOURCES.scene(QCIF), '-mbd rd -trellis 1 -mpv_flags +cbp_rd+mv0+qp_rd -q:v 6'],
];

const H264 = '-c:v libx264 -g 6 -qp 26';

/** Its coding tools have a matrix of their own, among the slow tests. */
const H264_CONTAINERS: typeof MPEG2_TOOLS = [
  ...['mp4', 'mkv', 'ts', 'mpg', 'avi'].map((kind): [string, string, string] => [
    `a.${kind}`,
    SOURCES.scene(QCIF),
    '-bf 3',
  ]),
  ['fragments.mp4', SOURCES.scene(QCIF), '-movflags frag_keyframe+empty_moov'],
  ['live.mkv', SOURCES.scene(QCIF), '-live 1'],
];

function toolEncodings(codec: string, shared: string, tools: typeof MPEG2_TOOLS): Encoding[] {
  return tools.map(([file, source, options]) => ({
    file: `${codec}-${file}`,
    source,
    options: `${shared} ${options}`,
  }));
}

export const ENCODINGS: readonly Encoding[] = [
  ...commonEncodings('mpeg2', 'm2v', MPEG2),
  ...toolEncodings('mpeg2', MPEG2, MPEG2_TOOLS),
  ...commonEncodings('mpeg1', 'm1v', MPEG1),
  ...toolEncodings('mpeg1', MPEG1, MPEG1_TOOLS),
  ...commonEncodings('h263', 'h263', H263),
  ...toolEncodings('h263', H263, H263_TOOLS),
  ...commonEncodings('mpeg4', 'm4v', MPEG4),
  ...toolEncodings('mpeg4', MPEG4, MPEG4_TOOLS),
  ...toolEncodings('h264', H264, H264_CONTAINERS),
];
