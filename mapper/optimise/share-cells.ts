import { chainOf, fixedValue, inputKey, type BasicUnit, type Circuit, type Input } from '../circuit/circuit.js';
import { dependsOn } from './dependence.js';

/**
 * Lets one cell give the outputs of two that work out the same result.
 *
 *     d = sub(a, b).y; less = sub(a, b).sign   →   one cell
 *     bit 7 of x; bit 2 of x                   →   one cell's sign and shift-out
 */
export function shareCells(circuit: Circuit): void {
  // The readers of two cells that have become one may now be alike too.
  for (let count = Infinity; circuit.units.length < count; shareOnce(circuit)) count = circuit.units.length;
}

function shareOnce(circuit: Circuit): void {
  const alike = new Map<string, BasicUnit[][]>();
  const chains = circuit
    .all('basic')
    .filter((unit) => !unit.lower)
    .map(chainOf);
  for (const chain of chains.sort((a, b) => b.length - a.length)) {
    const host = alike.get(resultKey(chain[0]))?.find((other) => canHost(other, chain));
    if (host) {
      chain.forEach((unit, at) => moveOutputs(circuit, unit, host[at]));
      continue;
    }
    chain.forEach((unit, at) => {
      if (unit.carryIn !== 'link') alike.set(resultKey(unit), [...(alike.get(resultKey(unit)) ?? []), chain.slice(at)]);
    });
  }
}

/** Equal for cells whose ALUs give the same byte, if their lower cells do. */
function resultKey({ op, added, signedA, signedB, clearA, carryIn, inputs }: BasicUnit): string {
  // Only an added operation's byte can depend on the operands' signs.
  const name = added ? `${added.name} ${signedA} ${signedB}` : op;
  const isSteered = clearA || op === 'mux' || op === 'addsub' || carryIn === 'select';
  const read = [inputs.a, inputs.b, isSteered ? inputs.select : undefined, inputs.carryIn];
  return [name, clearA, carryIn, ...read.map((input) => (input?.signal ? inputKey(input) : constantKey(input)))].join(
    ' ',
  );
}

function constantKey(input: Input | undefined): string {
  return `=${fixedValue(input) ?? inputKey(input!)}`;
}

function canHost(host: readonly BasicUnit[], guests: readonly BasicUnit[]): boolean {
  return (
    guests.every((guest, at) => at < host.length && resultKey(guest) === resultKey(host[at])) &&
    guests.every((guest, at) => hasRoom(host[at], guest)) &&
    !dependsOn(host[0], guests[0])
  );
}

function usesSign({ outputs, fill }: BasicUnit): boolean {
  return outputs.sign !== undefined || fill === 'sign';
}

/** A cell that only hands a byte on can show its top bit as the sign. */
function canShowTopBit(unit: BasicUnit): boolean {
  return unit.op === 'or' && fixedValue(unit.inputs.b) === 0 && (unit.signedA || !usesSign(unit));
}

function clash(host: BasicUnit, guest: BasicUnit): boolean {
  return !!host.outputs.shiftOut && !!guest.outputs.shiftOut && host.shiftOutBit !== guest.shiftOutBit;
}

function hasRoom(host: BasicUnit, guest: BasicUnit): boolean {
  const shiftsAlone = guest.fill === 'zero' || guest.fill === 'sign';
  const shiftsAlike = host.shift === guest.shift && host.fill === guest.fill;
  const signsAlike = host.signedA === guest.signedA && host.signedB === guest.signedB;
  if (guest.outputs.y && !(shiftsAlone && (shiftsAlike || !host.outputs.y))) return false;
  if (usesSign(guest) && usesSign(host) && !signsAlike) return false;
  if (!clash(host, guest)) return true;
  return (host.shiftOutBit === 7 || guest.shiftOutBit === 7) && canShowTopBit(host) && canShowTopBit(guest);
}

function moveOutputs(circuit: Circuit, guest: BasicUnit, host: BasicUnit): void {
  if (usesSign(guest)) Object.assign(host, { signedA: guest.signedA, signedB: guest.signedB });
  // What the ranges showed of a sum's bit 8 held for its own signs.
  if (usesSign(guest)) host.extendsSign = guest.extendsSign;
  if (guest.outputs.y) Object.assign(host, { shift: guest.shift, fill: guest.fill });
  if (clash(host, guest)) {
    const top = host.shiftOutBit === 7 ? host : guest;
    host.signedA = true;
    circuit.replace(top.outputs.shiftOut, circuit.output(host, 'sign', 'flag'));
    delete top.outputs.shiftOut;
  }
  if (guest.outputs.shiftOut) host.shiftOutBit = guest.shiftOutBit;
  for (const [pin, signal] of Object.entries(guest.outputs)) {
    circuit.replace(signal, circuit.output(host, pin, signal.kind));
  }
  circuit.remove(guest);
}
