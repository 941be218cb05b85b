/**
 * Warnings. In a nest, the statements around a loop share its first and last steps, and every read sees the start of
 * its step. These are the places where that differs from reading the source from top to bottom.
 *
 *     let key = a[i]; loop { a[j] = … key … }   →   `key` is worked out again in each step
 *     loop { next sum = … } emit y = sum        →   this reads `sum` as it was before the loop's last step
 */
import type { Term } from '../dataflow/terms.js';
import type { Diagnostic, Span } from '../graph.js';
import type { Context } from './context.js';
import type { Access, Naming, Place, Replacement } from './history.js';
import type { KernelDraft } from './kernel-draft.js';
import type { Level } from './level.js';
import { termsOf } from './values.js';

/** Bounds the work on a source that unrolls to very many accesses. */
const MOST_COMPARED = 256;

/** Call this before the states are closed, while their values are still forwards. */
export function findSurprises(context: Context, draft: KernelDraft): Diagnostic[] {
  const { accesses, namings, replacements, inOperands } = draft.history;
  const [reads, changes] = [new Map<object, Access[]>(), new Map<object, Access[]>()];
  const stale = new Map<Span, Diagnostic[]>();
  for (const access of accesses) {
    const { target, isChange, span } = access;
    for (const lists of [reads, changes]) if (!lists.has(target)) lists.set(target, []);
    if (!isChange && !stale.get(span)?.length)
      stale.set(span, staleRead(access, reads.get(target)!, changes.get(target)!));
    const list = (isChange ? changes : reads).get(target)!;
    if (list.length < MOST_COMPARED) list.push(access);
  }
  const sources = new Sources(context, draft, changes);
  const moving = new Map<Span, Diagnostic[]>();
  for (const naming of namings)
    if (!moving.get(naming.span)?.length) moving.set(naming.span, movingValue(naming, sources));
  return [
    ...[...moving.values()].flat(),
    ...[...stale.values()].flat(),
    ...[...replacements.values()].flatMap(lostUpdate),
    ...inOperands.map(effectInOperand),
  ];
}

function mayMeet(a: Term | undefined, b: Term | undefined): boolean {
  return typeof a !== 'bigint' || typeof b !== 'bigint' || a === b;
}

function sharesStep(a: Place, b: Place): boolean {
  return a.level === b.level && a.isAfterLoop === b.isAfterLoop && a.step === b.step;
}

/**
 * Reading below a change is how one gets the entry that a write replaces, or the item that a `take` passes. Only
 * where the source has read that already is the new one likely to be meant.
 */
function isReadAgain(read: Access, change: Access, reads: readonly Access[]): boolean {
  if (change.index !== read.index || read.feedsWrite || !change.isCertain) return false;
  const isBefore = ({ span }: Access): boolean => span.file === change.span.file && span.line <= change.span.line;
  return reads.some(
    (first) =>
      sharesStep(first, read) &&
      first.index === read.index &&
      (first.feedsWrite || (read.kind === 'stream' && isBefore(first))),
  );
}

const VERBS = { buffer: 'written', state: 'given its next value', stream: 'moved' };

const REMEDIES = {
  first: {
    buffer: 'write it in a loop of its own, or make it an `array`, which keeps program order',
    state: 'declare the state inside the loop, where it starts afresh',
    stream: 'take the item inside the loop, or in a loop of its own',
  },
  same: {
    buffer: 'name the new value with `let`, or make it an `array`, which keeps program order',
    stream: 'a step sees one item; read a list at a time, as with `in NAME: u8[2]`, or use a loop',
  },
  last: {
    buffer: 'keep the value in a `state`, or make it an `array`, which keeps program order',
    state: '`next NAME` is its value after the loop; to mean the earlier one, name it inside the loop with `let`',
    stream: 'read the item inside the loop, or in a loop of its own',
  },
};

/** A read that misses a change above it, because the two share a step. */
function staleRead(read: Access, earlier: readonly Access[], changes: readonly Access[]): Diagnostic[] {
  const { kind, name, span, level } = read;
  const warning = (change: Access, when: string, help: string): Diagnostic[] => {
    const notes = [{ span: change.span, message: `it is ${VERBS[kind]} here, as the step ends` }];
    return [{ span, message: `this reads \`${name}\` as it was ${when}`, help: help.replace('NAME', name), notes }];
  };
  for (const change of changes) {
    if (!mayMeet(read.index, change.index)) continue;
    const isNest = level.carrier === undefined && change.level.carrier === undefined;
    const isAbove = isNest && change.level.depth < level.depth && !change.isAfterLoop && !read.isAfterLoop;
    if (isAbove)
      return warning(change, `before line ${change.span.line}, in the loop's first step`, REMEDIES.first[kind]);
    if (isNest && change.level.depth > level.depth)
      return warning(change, "before the loop's last step", REMEDIES.last[kind]);
    if (kind !== 'state' && sharesStep(change, read) && isReadAgain(read, change, earlier)) {
      return warning(change, 'when the step began', REMEDIES.same[kind]);
    }
  }
  return [];
}

/** Two updates in one step that each build on the old value: a sum in a `for`, most often. */
function lostUpdate(replacements: readonly Replacement[]): Diagnostic[] {
  const at = replacements.findIndex((later, index) => {
    const earlier = replacements[index - 1];
    const overrides = later.isCertain || later.span === earlier?.span;
    return index > 0 && sharesStep(earlier, later) && earlier.builds && later.builds && overrides;
  });
  if (at < 0) return [];
  const { name, span } = replacements[at];
  const message = `this replaces an earlier \`next ${name}\` of the same step, and does not add to it`;
  return [{ span, message, help: 'work the whole change out in a `var`, and give `next` that' }];
}

function effectInOperand(span: Span): Diagnostic {
  const message = 'this happens whichever way the `? :`, `&&` or `||` around its call goes';
  return { span, message, help: 'only `if` and `when` turn effects off; or else call the function above the choice' };
}

/** A value from above a loop that does not stay the same while the loop runs. */
function movingValue({ name, level, span, used }: Naming, sources: Sources): Diagnostic[] {
  const cause = used === undefined ? undefined : sources.causeOfChange(termsOf(used), level);
  if (!cause) return [];
  const subject = name === undefined ? 'this bound' : `\`${name}\``;
  const held = name === undefined ? 'hold(…)' : `let ${name} = hold(…)`;
  return [
    {
      span,
      message: `${subject} is worked out again in each step of the loop, and ${cause.message}`,
      help: `write \`${held}\` to keep its first value, or else move it into the loop`,
      ...(cause.span.line !== span.line && { notes: [{ span: cause.span, message: 'it changes here' }] }),
    },
  ];
}

type Cause = Pick<Diagnostic, 'span' | 'message'>;

/** Traces values back to what they read. */
class Sources {
  /** The state that each of these forwards belongs to. */
  private readonly states = new Map<Term, object>();
  /** The terms that have been found not to change during an iteration of each level. */
  private readonly steady = new Map<Level, Set<Term>>();

  constructor(
    context: Context,
    private readonly draft: KernelDraft,
    private readonly changes: ReadonlyMap<object, readonly Access[]>,
  ) {
    for (const state of context.states) {
      for (const slot of state.slots) {
        if (slot.kind === 'register') this.states.set(slot.current, state).set(slot.next, state);
      }
    }
  }

  /** Why one of the terms may change during an iteration of `level`, if one may. */
  causeOfChange(terms: readonly Term[], level: Level): Cause | undefined {
    const steady = this.steady.get(level) ?? this.steady.set(level, new Set()).get(level)!;
    const reached = new Set(terms);
    for (const term of reached) {
      if (typeof term === 'bigint' || this.draft.held.has(term) || steady.has(term)) continue;
      const { operation, args, span } = term;
      if (operation.op === 'delay' || this.draft.delayed.has(term))
        return { span, message: 'a delay in it moves meanwhile' };
      if (operation.op === 'input' && this.isReadInside(operation.stream, level)) {
        return { span, message: `the loop moves \`${this.draft.inputs[operation.stream].stream.name}\`` };
      }
      const change = this.changesOf(term).find(
        (each) =>
          (each.level.depth > level.depth || !each.isAfterLoop) && (!each.index || mayMeet(each.index, args[0])),
      );
      if (change) return { span: change.span, message: `\`${change.name}\` changes meanwhile` };
      if (operation.op !== 'forward') args.forEach((arg) => reached.add(arg));
    }
    for (const term of reached) steady.add(term);
    return undefined;
  }

  private changesOf(term: Exclude<Term, bigint>): readonly Access[] {
    const { operation } = term;
    const buffer = operation.op === 'read' ? this.draft.buffers[operation.buffer] : undefined;
    const stream = operation.op === 'input' ? this.draft.inputs[operation.stream].stream : undefined;
    const target = buffer ?? stream ?? this.states.get(term);
    return (target && this.changes.get(target)) ?? [];
  }

  /** A stream with no `take` moves with the loops that read it. */
  private isReadInside(index: number, level: Level): boolean {
    const { stream, hasTake } = this.draft.inputs[index];
    return (
      !hasTake && this.draft.history.accesses.some((each) => each.target === stream && each.level.depth > level.depth)
    );
  }
}
