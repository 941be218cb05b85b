/** Each cycle's values, by the last two parts of their names. */
export function readWaveforms(vcd: string): Record<string, number>[] {
  const names = new Map<string, string>();
  const now: Record<string, number> = {};
  const cycles = [];
  let scope = '';
  for (const line of vcd.split('\n')) {
    const words = line.split(' ');
    if (words[0] === '$scope') scope = words[2];
    if (words[0] === '$var') names.set(words[3], `${scope}.${words[4]}`);
    const [, value, code] = /^b(\w+) (.+)/.exec(line) ?? /^([01x])(.+)/.exec(line) ?? [];
    if (code) now[names.get(code)!] = parseInt(value, 2);
    if (code && names.get(code)!.endsWith('.clock') && value === '0') cycles.push({ ...now });
  }
  return cycles;
}
