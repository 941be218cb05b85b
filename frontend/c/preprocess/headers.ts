/** The standard headers, as x86-64 Linux has them. They hold types and macros; functions are in ../library.ts. */

const WIDTHS = [
  [8, 'char', ''],
  [16, 'short', ''],
  [32, 'int', ''],
  [64, 'long', 'L'],
] as const;

function limits(signed: string, unsigned: string, bits: number, suffix: string): string {
  return `#define ${signed}_MAX ${2n ** BigInt(bits - 1) - 1n}${suffix}
#define ${signed}_MIN (-${signed}_MAX - 1)
#define ${unsigned}_MAX ${2n ** BigInt(bits) - 1n}${bits < 32 ? '' : 'U'}${suffix}
`;
}

function integers(name: string, [bits, type, suffix]: (typeof WIDTHS)[number]): string {
  const macro = name.toUpperCase();
  return `typedef signed ${type} ${name}_t; typedef unsigned ${type} u${name}_t;
${limits(macro, `U${macro}`, bits, suffix)}#define ${macro}_C(x) x${suffix && ` ## ${suffix}`}
#define U${macro}_C(x) x${bits < 32 ? '' : ` ## U${suffix}`}
`;
}

const STDINT = [
  ...WIDTHS.flatMap((width) => [
    integers(`int${width[0]}`, width),
    integers(`int_least${width[0]}`, width),
    integers(`int_fast${width[0]}`, WIDTHS[width[0] === 8 ? 0 : 3]),
  ]),
  integers('intptr', WIDTHS[3]),
  integers('intmax', WIDTHS[3]),
  '#define SIZE_MAX UINT64_MAX',
].join('');

const LIMITS = `#define CHAR_BIT 8
#define CHAR_MIN SCHAR_MIN
#define CHAR_MAX SCHAR_MAX
${limits('SCHAR', 'UCHAR', 8, '')}${limits('SHRT', 'USHRT', 16, '')}${limits('INT', 'UINT', 32, '')}
${limits('LONG', 'ULONG', 64, 'L')}${limits('LLONG', 'ULLONG', 64, 'LL')}`;

const STDDEF = '#include <stddef.h>\n';

export const HEADERS: ReadonlyMap<string, string> = new Map([
  ['assert.h', '#ifdef NDEBUG\n#define assert(x) ((void)0)\n#endif\n#define static_assert _Static_assert'],
  ['ctype.h', ''],
  ['inttypes.h', '#include <stdint.h>'],
  ['limits.h', LIMITS],
  ['math.h', ''],
  ['memory.h', STDDEF],
  ['stdarg.h', ''],
  ['stdbool.h', '#define bool _Bool\n#define true 1\n#define false 0\n#define __bool_true_false_are_defined 1'],
  ['stddef.h', 'typedef unsigned long size_t; typedef long ptrdiff_t;\n#define NULL ((void *)0)'],
  ['stdint.h', STDINT],
  ['stdio.h', `${STDDEF}typedef struct _IO_FILE FILE;\n#define EOF (-1)`],
  ['stdlib.h', `${STDDEF}#define EXIT_SUCCESS 0\n#define EXIT_FAILURE 1\n#define RAND_MAX 2147483647`],
  ['string.h', STDDEF],
  ['strings.h', STDDEF],
  ['sys/types.h', `${STDDEF}#include <stdint.h>\ntypedef long ssize_t; typedef unsigned uint;`],
  ['time.h', STDDEF],
  ['unistd.h', '#include <sys/types.h>'],
]);

/** Read in place of a header that is missing, as most headers bring these in. */
export const USUAL_HEADERS = ['stddef.h', 'stdint.h'];

export const PREDEFINED = `#define __arac__ 1
#define __STDC__ 1
#define __STDC_VERSION__ 199901L
#define __STDC_HOSTED__ 1
#define __LP64__ 1
#define __CHAR_BIT__ 8
#define __SIZEOF_INT__ 4
#define __SIZEOF_LONG__ 8
#define __SIZEOF_POINTER__ 8
#define __ORDER_LITTLE_ENDIAN__ 1234
#define __ORDER_BIG_ENDIAN__ 4321
#define __BYTE_ORDER__ __ORDER_LITTLE_ENDIAN__
#define __DATE__ "Jan  1 1970"
#define __TIME__ "00:00:00"
#define __has_attribute(x) 0
#define __has_builtin(x) 0
#define __has_feature(x) 0
#define __builtin_expect(x, likely) ((long)(x))`;

/** What arac supplies is named in angle brackets. */
export function isSupplied(file: string): boolean {
  return file.startsWith('<');
}
