/** Bundlers take `current.browser.ts` in place of this, as the `browser` field of package.json tells them. */
export { nodePlatform as platform } from '../node/platform.js';
