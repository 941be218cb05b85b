import type { openMachine } from '../../contexts/index.js';

/** An `openMachine` that takes a shipped program's image from the site, if that has one for the array. */
export function withShippedImages(open: typeof openMachine): typeof openMachine {
  return async (program, options = {}) => {
    const isPlain = options.arch === 'aram' && Object.keys(options.defines ?? {}).length === 0;
    const name = typeof program === 'string' && isPlain ? program.replace('builtin:', '') : undefined;
    const response = name === undefined ? undefined : await fetch(`decoders/${name}.arx`);
    return open(response?.ok ? { source: new Uint8Array(await response.arrayBuffer()) } : program, options);
  };
}
