import type { Files } from "../../formats/files.js";
import { readFieldTripVolume } from "../../formats/volumes/fieldtrip.js";
import type { Task } from "../../task.js";
import { namedTissues } from "../segment/labels/tissues.js";
import type { Anatomy } from "./anatomy.js";

/** FieldTrip's MRI, its segmentation or both, in their own frame, so that aligned electrodes fit as they are. */
export async function readFieldTripAnatomy(files: Files, file: string, task: Task): Promise<Anatomy> {
  const { anatomy, labels, names, isRas } = await readFieldTripVolume(await files.read(file), file, task);
  const tissues = namedTissues(names);
  // A segmentation of the brain alone is of no use where the image is there too.
  const isUseful = tissues !== undefined || names.length === 0 || !anatomy;
  return {
    t1: anatomy && { file, value: anatomy },
    labels: labels && isUseful ? { file, value: labels } : undefined,
    tissues,
    turned: !isRas,
  };
}
