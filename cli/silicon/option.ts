import { Option } from 'commander';
import { loadSiliconTable } from '../../contexts/silicon-tables.js';

/** Its value is the table, so that a faulty file is refused before anything is compiled. */
export function siliconOption(): Option {
  const help = 'the table for estimates of area and energy, from `arac silicon` (default: OSU 0.18 µm)';
  return new Option('--silicon <FILE>', help).argParser((path) => loadSiliconTable(path));
}
