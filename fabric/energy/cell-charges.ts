/**
 * What the cells take. The unit energies were measured with random data, under which half of the bits toggle on each
 * side of a cell. Real data stir the two sides unequally, so each energy is shared between the toggles that go in and
 * those that come out, in a way that gives the measured figure for random data again.
 */
import { depthsOf } from '../architecture.js';
import { PINS, type BasicFunction, type Enable, type MemoryFunction } from '../cells.js';
import type { MultiplierFunction, RegisterFunction } from '../cells.js';
import { ZERO, type Circuit, type CircuitCell, type FlagRead, type Signal } from '../circuit.js';
import { NONE } from '../device.js';
import { partInputs } from '../ordering.js';
import type { UnitEnergies } from '../silicon/index.js';
import { flag, word, type Tariff } from './tariff.js';
import type { EnableProbe, Probe, SignalProbe } from './watch.js';

/** The parts that follow the inputs: round figures near the best fit to gate-level runs of the MPEG-2 decoder. */
const SHARE = { operands: 1 / 2, readAddress: { register: 1 / 2, memory: 1 }, writeData: 1 / 2 };
/** The bits of an address that switch the first ranks of a read's multiplexers, and so nearly all of them. */
const COSTLY_ADDRESS_BITS = 4;
/** In a cycle, of a random byte. */
const BYTE_TOGGLES = 4;
/** In a step of a counter. */
const COUNTER_TOGGLES = 2;

type OperandCell = CircuitCell<BasicFunction | MultiplierFunction>;
type StorageCell = CircuitCell<RegisterFunction | MemoryFunction>;
type Price = readonly [probe: Probe, picojoules: number];

export function chargeCells(tariff: Tariff, circuit: Circuit, units: UnitEnergies): void {
  for (const cell of circuit.cells.values()) {
    const inside =
      cell.fn.kind === 'basic' || cell.fn.kind === 'multiplier'
        ? logicPrices(cell as OperandCell, circuit, units)
        : storagePrices(cell as StorageCell, circuit, units, tariff);
    for (const price of [...pinPrices(cell, circuit, units), ...inside]) {
      tariff.charge('cells', { cell: cell.id }, ...price);
    }
  }
}

function pinPrices({ id, wordIn }: CircuitCell, { configuration, wordSignals }: Circuit, units: UnitEnergies): Price[] {
  const driven = Object.values(configuration.cells.get(id)!.wordOut);
  return [
    ...Object.values(wordIn).map((signal): Price => [word(signal), units.readerToggle]),
    ...driven.map((line): Price => [word(wordSignals[line]), units.driverToggle]),
  ];
}

function logicPrices(cell: OperandCell, circuit: Circuit, units: UnitEnergies): Price[] {
  const { fn, flagIn, outputs, lower } = cell;
  const unit = fn.kind === 'basic' ? units.operationToggle[fn.added?.name ?? fn.op] : units.operandToggle.multiplier;
  const results = PINS[fn.kind].wordOut.map((pin) => word(outputs[pin]));
  const [core, shifter] = [partInputs(fn, 'core'), partInputs(fn, 'shifter')];
  const inputs = [operand(cell, 'a'), operand(cell, 'b')];
  if (core.flags.includes('carryIn')) inputs.push(flag(flagIn.carryIn.signal));
  // A link's carry is the neighbour's carry flag, or that flag before its register.
  if (core.links.includes('lower') && lower !== NONE) inputs.push(flag(circuit.cells.get(lower)!.outputs.carry));
  const selects = [...core.flags, ...shifter.flags].includes('select') ? [flag(flagIn.select.signal)] : [];
  return [
    ...inputs.map((probe): Price => [probe, SHARE.operands * unit]),
    ...selects.map((probe): Price => [probe, unit]),
    ...results.map((probe): Price => [probe, ((1 - SHARE.operands) * unit * 2) / results.length]),
  ];
}

/** What the logic sees of an operand. A register with an enable keeps its pin's other toggles away. */
function operand({ fn, wordIn, flagIn, outputs }: OperandCell, pin: 'a' | 'b'): SignalProbe {
  const { mode, enabled } = fn[pin];
  if (mode === 'constant') return word(ZERO);
  if (mode !== 'self') return word(wordIn[pin], mode === 'register' && enabled ? flagIn.enable : undefined);
  const { y } = fn as BasicFunction;
  return word(outputs.y, y.enabled && !y.registered ? flagIn.enable : undefined);
}

/** A read is combinational: it costs nothing while its address stands still, and as much whether enabled or not. */
function storagePrices(cell: StorageCell, { device }: Circuit, units: UnitEnergies, tariff: Tariff): Price[] {
  const { fn, wordIn, flagIn, outputs } = cell;
  const indexBits = Math.log2(depthsOf(device.architecture)[fn.kind]);
  const addressOf = (pin: 'readAddress' | 'writeAddress'): Signal[] =>
    fn.kind === 'register' ? [wordIn[pin]] : [wordIn.address, wordIn.page];
  const port = (enable: Enable, flag: FlagRead, address: Signal[]): EnableProbe => ({
    enable,
    flag,
    address,
    indexBits,
  });
  const reading = port(fn.read, flagIn.readEnable, addressOf('readAddress'));
  const writing = port(fn.write, flagIn.writeEnable, addressOf('writeAddress'));
  tariff.count('reads', reading);
  tariff.count('writes', writing);

  const read = units.read[fn.kind];
  // A memory cell has one port, so the write that was measured includes a read.
  const write = Math.max(0, units.write[fn.kind] - (fn.kind === 'memory' ? read : 0));
  const share = SHARE.readAddress[fn.kind];
  const bits = Math.min(indexBits, COSTLY_ADDRESS_BITS);
  const addressToggle = (share * read) / (bits / 2);
  return [
    fn.kind === 'register' && fn.readAtCounter
      ? [writing, fn.length > 1 ? COUNTER_TOGGLES * addressToggle : 0]
      : [{ signal: reading.address[0], bits }, addressToggle],
    [word(outputs.q), ((1 - share) * read) / BYTE_TOGGLES],
    [word(wordIn.data), (SHARE.writeData * write) / BYTE_TOGGLES],
    [writing, (1 - SHARE.writeData) * write],
  ];
}
