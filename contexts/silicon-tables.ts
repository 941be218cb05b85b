/** Silicon tables from users' files. */
import { parseJsonc } from '../fabric/settings-file.js';
import { parseSiliconTable, type SiliconTable } from '../fabric/silicon/index.js';
import { decodeText } from '../frontend/text.js';
import { MEGABYTE, platform } from './platform/index.js';

/** Reads the `silicon.json` that `arac silicon` wrote. */
export function loadSiliconTable(path: string): SiliconTable {
  return parseSiliconTable(parseJsonc(decodeText(platform.files.read(path, MEGABYTE), path), path), path);
}
