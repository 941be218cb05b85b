/** `npm run playground`: builds the site in out/playground, and with `--serve` serves it until it is interrupted. */
import { PACKAGE_ROOT } from '../contexts/node/package.js';
import { buildSite, serveSite } from './site.js';

const DECODERS = ['mpeg1', 'mpeg2', 'h263', 'mpeg4', 'h264'];
const folder = `${PACKAGE_ROOT}out/playground`;

await buildSite(folder, DECODERS, (name) => console.error(`compiling builtin:${name}`));
console.log(`The site is in ${folder}.`);
if (process.argv.includes('--serve')) console.log(`Open ${(await serveSite(folder)).url}, and stop with Ctrl-C.`);
