/**
 * Import this first, and a test file opens each program once. That takes longer than decoding a small stream does.
 * Cycles then add up from one decode to the next, so this is for tests that do not count them.
 */
import { vi } from 'vitest';
import type { Machine, openMachine } from '../../contexts/index.js';

vi.mock('../../contexts/open-machine.js', async (importOriginal) => {
  const original = await importOriginal<{ openMachine: typeof openMachine }>();
  const machines = new Map<string, Promise<Machine>>();
  const reuse: typeof openMachine = (program, options) => {
    const key = JSON.stringify([program, options?.engine, options?.maxCycles]);
    if (!machines.has(key)) machines.set(key, original.openMachine(program, options));
    return machines.get(key)!;
  };
  return { openMachine: reuse };
});
