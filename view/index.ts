/** Drawings of compiled programs: SVG files, and a page to explore them and their runs. */
export { DecodePage } from './decode-page.js';
export { renderPage, type PageOptions } from './page/render-page.js';
export { RunRecorder } from './run-recorder.js';
export { drawContexts, drawGraphs, type Design } from './svg.js';
export { drawVectorField } from './vector-field.js';
