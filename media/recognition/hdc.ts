/** The host of `hdc.ara`: it makes features of events, as the thesis does in software, then trains and classifies. */
import { InputError } from '../../contexts/index.js';
import { defineHost } from '../hosts/host.js';
import { tableOf } from '../hosts/signals.js';
import { classify, Encoder, Prototype, seedsOf } from './classifier.js';
import { EVENT_COLUMNS, featuresOf, featureWork, samplesOf, type Sample } from './events.js';

const EVENTS = { kind: 'samples', columns: EVENT_COLUMNS } as const;
const MAX_CLASSES = 255;

export const hdc = defineHost({
  inputs: { x: EVENTS, train: EVENTS },
  params: {
    bits: { lowest: 64, highest: 16_384, fallback: 8192 },
    decay: { lowest: 1, highest: 30_000, fallback: 1000 },
    seed: { lowest: 0, highest: 2 ** 31 - 1, fallback: 1 },
  },
  outputs: ['y'],
  start(machine, { bits, decay, seed }, progress) {
    const unit = 64 * machine.kernel('encode').output('polarities').layout.bytes;
    if (bits % unit !== 0) throw new InputError(`\`bits\` is ${bits}, and must be a multiple of eight slices, ${unit}`);
    const totals = { trained: 0, classified: 0, labelled: 0, right: 0 };
    return {
      add({ x, train }) {
        const [lessons, tests] = [samplesOf(train, 'train'), samplesOf(x, 'x')];
        const labels = labelsOf(lessons);
        const encoder = new Encoder(machine, seedsOf(bits, seed));
        let done = 0;
        const queryOf = ({ events }: Sample): Uint8Array => {
          progress(done++, lessons.length + tests.length, 'samples');
          machine.charge('process', featureWork(events));
          return encoder.queryOf(featuresOf(events, decay));
        };

        const classes = labels.map(() => new Prototype());
        for (const lesson of lessons) classes[labels.indexOf(lesson.label)].learn(machine, queryOf(lesson));
        const prototypes = Uint8Array.from(classes.flatMap(({ vector }) => [...vector]));
        machine.charge('copy', prototypes.length);
        totals.trained += lessons.length;

        const rows = tests.map((test) => {
          const { answer, distances } = classify(machine, queryOf(test), prototypes);
          totals.classified++;
          totals.labelled += Number(test.label >= 0);
          totals.right += Number(test.label === labels[answer]);
          return [test.sample, labels[answer], ...distances];
        });
        return [{ y: tableOf(['sample', 'answer', ...labels.map((label) => `distance_${label}`)], rows) }];
      },
      results: () => totals,
    };
  },
});

function labelsOf(lessons: readonly Sample[]): number[] {
  const unlabelled = lessons.find(({ label }) => label < 0);
  if (unlabelled) throw new InputError(`sample ${unlabelled.sample} of \`train\` needs a label of 0 or more`);
  const labels = [...new Set(lessons.map(({ label }) => label))].sort((a, b) => a - b);
  if (labels.length > MAX_CLASSES)
    throw new InputError(`\`train\` has ${labels.length} labels, and the limit is ${MAX_CLASSES}`);
  return labels;
}
