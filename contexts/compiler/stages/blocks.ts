/** The array as a grid of equal rectangles, which are what a floor plan shares out. */
import type { Device, DeviceCell } from '../../../fabric/index.js';

export interface Block {
  readonly column: number;
  readonly row: number;
  readonly sites: readonly number[];
  readonly cells: readonly DeviceCell[];
  readonly neighbours: readonly number[];
  /** How many of its sites lie on the left or right edge, and on the top or bottom. */
  readonly hostEdge: number;
  readonly memoryEdge: number;
  /** Its centre, in sites. */
  readonly x: number;
  readonly y: number;
}

/** The smallest rectangles of whole tiles that cut no memory cell. */
export function blocksOf(device: Device): Block[] {
  const { tile } = device.architecture;
  const sideOf = (tileSide: number, coordinate: (site: number) => number): number => {
    const isWhole = ({ sites }: DeviceCell): boolean =>
      new Set(sites.map((site) => Math.floor(coordinate(site) / tileSide))).size === 1;
    return device.cells.every(isWhole) ? tileSide : 2 * tileSide;
  };
  // Mirrored tiles come in pairs, so that each block has the same mix of cells along its sides.
  const width = sideOf(tile[0].length * (device.architecture.repeats.mirror ? 2 : 1), (site) => device.siteX(site));
  const height = sideOf(tile.length, (site) => device.siteY(site));
  const [columns, rows] = [Math.ceil(device.width / width), Math.ceil(device.height / height)];
  const blockOf = (site: number): number =>
    Math.floor(device.siteY(site) / height) * columns + Math.floor(device.siteX(site) / width);
  const allSites = Array.from({ length: device.siteCount }, (_, site) => site);
  return Array.from({ length: columns * rows }, (_, index) => {
    const [column, row] = [index % columns, Math.floor(index / columns)];
    const sites = allSites.filter((site) => blockOf(site) === index);
    const beside = [
      column > 0 && index - 1,
      column + 1 < columns && index + 1,
      row > 0 && index - columns,
      row + 1 < rows && index + columns,
    ];
    return {
      column,
      row,
      sites,
      cells: device.cells.filter((cell) => blockOf(cell.sites[0]) === index),
      neighbours: beside.filter((other) => other !== false),
      hostEdge: sites.filter((site) => [0, device.width - 1].includes(device.siteX(site))).length,
      memoryEdge: sites.filter((site) => [0, device.height - 1].includes(device.siteY(site))).length,
      x: (column + 0.5) * width,
      y: (row + 0.5) * height,
    };
  });
}
