import { InputError } from "../../errors.js";
import { applyAffine } from "../../geometry/affine.js";
import { matrixOf } from "../../geometry/matrix3.js";
import { pointAt } from "../../geometry/vector.js";
import type { Task } from "../../task.js";
import { METRES_PER, type LengthUnit } from "../../units.js";
import { readMat } from "../mat/read.js";
import { matRows, matText, matTexts, outerStructs, type MatStruct } from "../mat/value.js";
import { damaged } from "../messages.js";
import { checkedAffine, unorientedWarning, type VolumeFile } from "./voxels.js";

/** FieldTrip's MRI or segmentation, in the frame of its `coordsys`. It has an anatomy, labels, or both. */
export interface FieldTripVolume {
  readonly anatomy?: VolumeFile;
  readonly labels?: VolumeFile;
  /** Of the labels 1, 2 and so on, where the file has them. */
  readonly names: readonly string[];
  /** Whether x points right and y forward. */
  readonly isRas: boolean;
}

const RAS_FRAMES = /^(ras|scanras|nifti|mni\d*|spm|acpc|tal|fsaverage|neuromag|itab|captrak)$/i;
/** These have z up and are right-handed too. */
const TURNED_FRAMES = /^(als|ctf|4d|bti|eeglab|yokogawa|lps|scanlps|dicom)$/i;
const INDEXED_FIELDS = ["tissue", "seg"];
/** From the outside in, as an outer mask may cover the inner ones. */
const MASK_FIELDS = ["scalp", "skull", "brain", "csf", "gray", "white"];

export function findFieldTripVolume(variables: MatStruct): MatStruct | undefined {
  return outerStructs(variables).find((struct) => struct.has("dim") && struct.has("transform"));
}

/** Labels from `tissue` or `seg`, or else from one mask or map of probabilities for each tissue. */
function labelsOf(
  struct: MatStruct,
  voxelsOf: (field: string) => ArrayLike<number> | undefined,
): { values?: ArrayLike<number>; names: string[] } {
  const indexed = INDEXED_FIELDS.find(voxelsOf);
  if (indexed) return { values: voxelsOf(indexed), names: matTexts(struct.get(`${indexed}label`)) };
  const names = MASK_FIELDS.filter(voxelsOf);
  const masks = names.map((name) => voxelsOf(name) ?? []);
  if (names.length === 0) return { names };
  const values = new Uint8Array(masks[0].length);
  for (let voxel = 0; voxel < values.length; voxel++) {
    let [total, greatest] = [0, 0];
    for (let k = 0; k < masks.length; k++) {
      total += masks[k][voxel];
      if (masks[k][voxel] >= greatest) [greatest, values[voxel]] = [masks[k][voxel], k + 1];
    }
    if (!(total >= 0.5)) values[voxel] = 0;
  }
  return { values, names };
}

export async function readFieldTripVolume(bytes: Uint8Array, file: string, task: Task): Promise<FieldTripVolume> {
  const struct = findFieldTripVolume(await readMat(bytes, file));
  if (!struct) {
    const cause = "This MAT file holds no FieldTrip MRI or segmentation, which has a dim and a transform.";
    throw new InputError({ file, cause, remedy: "For a Brainstorm subject, name its folder." });
  }
  const [dim, transform] = ["dim", "transform"].map((field) => matRows(struct.get(field))?.values);
  const unit = matText(struct.get("unit")) ?? "mm";
  if (dim?.length !== 3 || transform?.length !== 16 || !Object.hasOwn(METRES_PER, unit))
    throw damaged(file, "Its dim is not three numbers, its transform not 4 × 4, or its unit not mm, cm or m.");
  const linear = matrixOf((i, j) => transform[4 * i + j]);
  // FieldTrip counts voxels from 1.
  const shift = applyAffine({ linear, shift: [transform[3], transform[7], transform[11]] }, [1, 1, 1]);
  const toWorld = checkedAffine({ linear, shift }, METRES_PER[unit as LengthUnit], file);

  const voxelsOf = (field: string): ArrayLike<number> | undefined => {
    const value = struct.get(field);
    const fits = value?.kind === "numeric" && value.values.length > 0 && value.shape.join() === dim.join();
    return fits ? value.values : undefined;
  };
  const { values, names } = labelsOf(struct, voxelsOf);
  const [anatomy, labels] = [voxelsOf("anatomy"), values].map(
    (voxels) => voxels && { size: pointAt(dim, 0), frames: 1, values: Float32Array.from(voxels), toWorld, intent: 0 },
  );
  if (!anatomy && !labels) {
    const cause = `It has no anatomy, tissue, seg or tissue masks of ${dim.join(" × ")} voxels.`;
    throw new InputError({ file, cause, remedy: "Save what ft_read_mri or ft_volumesegment gives." });
  }
  const frame = matText(struct.get("coordsys")) ?? "";
  const isRas = RAS_FRAMES.test(frame);
  if (!isRas && !TURNED_FRAMES.test(frame)) task.warn(unorientedWarning(file, "right-handed axes"));
  return { anatomy, labels, names, isRas };
}
