import { BLOCK, CHANNEL_KIND, FRAME } from "../fif/codes.js";
import { readFif } from "../fif/read.js";
import { readChannels, readDigitised } from "../fif/structs.js";
import type { Files } from "../files.js";
import { gather, type ElectrodeEntry, type ElectrodeFile } from "./electrode-file.js";
import { CARDINALS } from "./hpts.js";

const DIGITISED = { fiducial: 1, electrode: 3, headShape: 4 };
const IMPLANTED: readonly number[] = [CHANNEL_KIND.depth, CHANNEL_KIND.deepBrain, CHANNEL_KIND.cortical];

export const FIF_FRAMES = new Map<number, string>([
  [FRAME.head, "Neuromag head"],
  [FRAME.mri, "FreeSurfer surface RAS"],
]);

/** The EEG channels of a recording, or else the digitised electrodes; and the fiducials and head shape. */
export async function readFifElectrodes(files: Files, path: string): Promise<ElectrodeFile> {
  const root = await readFif(files, path);
  const info = [...root.find(BLOCK.measInfo), ...root.find(BLOCK.parentMeasurement)].at(0);
  const channels = (info ? readChannels(info) : [])
    .filter(({ kind }) => kind === CHANNEL_KIND.eeg || IMPLANTED.includes(kind))
    .map(({ name, position, kind }): ElectrodeEntry => ({
      name,
      position,
      role: kind === CHANNEL_KIND.eeg ? undefined : "implanted",
    }));
  const digitised = readDigitised(root);
  const points = digitised.flatMap(({ kind, id, position }): ElectrodeEntry[] => {
    if (kind === DIGITISED.fiducial)
      return [{ name: [...CARDINALS, "inion"][id - 1] ?? "", position, role: "fiducial" }];
    if (kind === DIGITISED.headShape) return [{ name: "", position, role: "shape" }];
    // Electrode 0 is the reference.
    const wanted = kind === DIGITISED.electrode && channels.length === 0 && id > 0;
    return wanted ? [{ name: `EEG ${String(id).padStart(3, "0")}`, position }] : [];
  });
  const frame = FIF_FRAMES.get(digitised.at(0)?.frame ?? FRAME.head);
  return gather(path, [...channels, ...points], { unit: "m", frame });
}
