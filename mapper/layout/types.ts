/** What a layout is, and how to ask for one. Sites, cells and lines are the device's ids. */
import type { FlagInPin, FlagOutPin, WordInPin, WordOutPin } from '../../fabric/cells.js';
import type { Span } from '../../frontend/graph.js';
import type { CellId, NetId } from '../netlist.js';

export interface CellPin {
  readonly cell: CellId;
  readonly pin: WordInPin | FlagInPin | WordOutPin | FlagOutPin;
}

/** A pin on the array's edge. `flag` is a stream's strobe, a memory port's enable, or done. */
export interface PortPin {
  readonly port: 'inputs' | 'outputs' | 'reads' | 'writes' | 'done';
  /** Which of the netlist's ports of that kind. */
  readonly index: number;
  readonly pin: 'data' | 'address' | 'flag';
  readonly byte: number;
}

export type Terminal = CellPin | PortPin;

/** One line of a net: a word line or a flag line, as the net's kind says. */
export interface RouteStep {
  readonly line: number;
  /** The earlier step that feeds this one. Without it, the net's driver does. */
  readonly from?: number;
  /** The site whose switch box joins the two steps. */
  readonly through?: number;
}

/** A net's tree of lines. It is empty if nothing reads the net. */
export interface Route {
  readonly driver: Terminal;
  readonly steps: readonly RouteStep[];
  readonly sinks: readonly { readonly terminal: Terminal; readonly line: number }[];
}

/** A port's pin, with a name such as `cur[0]` or `read enable`, and the edge line that it took. */
export interface BoundPort extends PortPin {
  readonly name: string;
  readonly net: NetId;
  readonly line: number;
}

/** One element of a path: the register that starts and ends it, a cell, or a net's switch boxes. */
export interface PathStep {
  readonly kind: 'register' | 'cell' | 'net';
  readonly cell?: CellId;
  readonly net?: NetId;
  readonly name: string;
  readonly span?: Span;
  readonly delayNs: number;
}

/** A line that several nets want. */
export interface Conflict {
  readonly kind: 'word' | 'flag';
  readonly line: number;
  readonly nets: readonly NetId[];
}

/** A placed, routed and timed context. Plain data: it survives JSON unchanged. */
export interface Layout {
  /** The device's cell for each cell of the netlist. */
  readonly placement: readonly number[];
  /** By net. */
  readonly routes: readonly Route[];
  readonly ports: readonly BoundPort[];
  /** Sites whose switch box is in use while their cell is idle. */
  readonly wiringOnly: readonly number[];
  /** By site: the share of its word lines that are taken, from 0 to 1. */
  readonly congestion: readonly number[];
  /** In signal order. The delays add up to `periodNs`. */
  readonly criticalPath: readonly PathStep[];
  readonly periodNs: number;
  readonly fmaxMHz: number;
  /** Empty, except in the layout that an `UnroutableError` carries. */
  readonly conflicts: readonly Conflict[];
}

/** The device's memory cell for each key of `Netlist.memories`. */
export type MemoryAssignment = Readonly<Record<string, number>>;

export interface LayoutProgress {
  /** From 1. */
  readonly attempt: number;
  readonly phase: 'place' | 'route';
  /** Of the phase's budget, from 0 to 1. Routing stops early once it succeeds. */
  readonly fraction: number;
}

export interface LayoutOptions {
  /** Equal seeds give equal layouts. Default 1. */
  readonly seed?: number;
  /** The search stops at the first legal layout that reaches this. Default: the architecture's clock. */
  readonly clockMHz?: number;
  /** Memory cells to use. Keys that are missing are placed freely. */
  readonly memories?: MemoryAssignment;
  /**
   * The sites to stay on, in one piece. Layouts in disjoint regions share no cell, switch or line, except a memory
   * cell that `memories` names and that has sites in both. Default: the whole array.
   */
  readonly region?: readonly number[];
  /** Scales every move budget. Default 1. */
  readonly effort?: number;
  readonly onProgress?: (progress: LayoutProgress) => void;
}
