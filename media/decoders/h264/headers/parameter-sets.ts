/** The picture parameter set (7.3.2.2), and the sets that a stream has sent. */
import { DamageError, UnsupportedError } from '../../common/errors.js';
import type { GolombReader } from './golomb.js';
import { type CodedLists, FIRST_8X8_LIST, readScalingLists, weightScale } from './scaling-lists.js';
import { readSequence, type Sequence } from './sequence.js';

export interface PictureParameters {
  readonly sequence: Sequence;
  readonly cabac: boolean;
  readonly hasBottomFieldOrder: boolean;
  readonly defaultReferences: readonly number[];
  readonly weightedPrediction: boolean;
  /** weighted_bipred_idc: 0 for none, 1 for explicit, 2 for implicit. */
  readonly weightedBiprediction: number;
  readonly initialQp: number;
  /** For Cb and Cr. */
  readonly chromaQpOffsets: readonly number[];
  readonly hasDeblockingControl: boolean;
  readonly constrainedIntraPrediction: boolean;
  readonly hasRedundantCount: boolean;
  readonly transform8x8: boolean;
  readonly weightScale: Uint8Array;
}

export class ParameterSets {
  private readonly sequences = new Map<number, Sequence>();
  /** A picture's set is read when a slice first uses it, as its meaning depends on its sequence's. */
  private readonly pictures = new Map<number, { readonly reader: GolombReader; read?: PictureParameters }>();

  addSequence(reader: GolombReader): void {
    const sequence = readSequence(reader);
    this.sequences.set(sequence.id, sequence);
  }

  addPicture(reader: GolombReader): void {
    this.pictures.set(reader.unsigned('pic_parameter_set_id', 255), { reader });
  }

  /** Throws `DamageError` if the set or its sequence is missing or faulty, and `UnsupportedError` if it is refused. */
  picture(id: number): PictureParameters {
    const set = this.pictures.get(id);
    if (!set) throw new DamageError(`picture parameter set ${id} is missing`);
    if (set.read && set.read.sequence === this.sequences.get(set.read.sequence.id)) return set.read;
    const { reader } = set;
    reader.position = 0;
    reader.unsigned('pic_parameter_set_id');
    const sequenceId = reader.unsigned('seq_parameter_set_id', 31);
    const sequence = this.sequences.get(sequenceId);
    if (!sequence) throw new DamageError(`sequence parameter set ${sequenceId} is missing`);
    return (set.read = readPictureParameters(reader, sequence));
  }
}

function readPictureParameters(reader: GolombReader, sequence: Sequence): PictureParameters {
  const [cabac, hasBottomFieldOrder] = [reader.flag(), reader.flag()];
  if (sequence.unsupported) throw new UnsupportedError(sequence.unsupported);
  if (reader.unsigned('num_slice_groups_minus1', 7) > 0) throw new UnsupportedError('slice groups (FMO)');
  const defaultReferences = [0, 1].map(() => 1 + reader.unsigned('num_ref_idx_default_active_minus1', 31));
  const [weightedPrediction, weightedBiprediction] = [reader.flag(), reader.read(2)];
  const initialQp = 26 + reader.signed('pic_init_qp_minus26', -26, 25);
  reader.signed('pic_init_qs_minus26');
  const cbOffset = reader.signed('chroma_qp_index_offset', -12, 12);
  const [hasDeblockingControl, constrainedIntraPrediction] = [reader.flag(), reader.flag()];
  const hasRedundantCount = reader.flag();

  let [transform8x8, crOffset] = [false, cbOffset];
  let lists: CodedLists | undefined;
  if (sequence.mayExtend && reader.hasMoreData) {
    transform8x8 = reader.flag();
    if (reader.flag()) lists = readScalingLists(reader, FIRST_8X8_LIST + (transform8x8 ? 2 : 0));
    crOffset = reader.signed('second_chroma_qp_index_offset', -12, 12);
  }
  reader.expectInside();
  return {
    ...{ sequence, cabac, hasBottomFieldOrder, defaultReferences, weightedPrediction, weightedBiprediction, initialQp },
    ...{ hasDeblockingControl, constrainedIntraPrediction, hasRedundantCount, transform8x8 },
    chromaQpOffsets: [cbOffset, crOffset],
    weightScale: weightScale(sequence.scalingLists, lists),
  };
}
