import { InputError } from "../../errors.js";
import { baseName, extensionOf, type Files } from "../files.js";

const viaMne = (reader: string): string =>
  `Export it as EDF+, or convert it with MNE-Python: mne.io.${reader}(path).save("name_raw.fif").`;
const exportFrom = (program: string): string => `Export it as EDF+ from ${program}, in a referential montage.`;

/** Recordings that we know and do not read: their extensions, their name, and the way to convert them. */
const FOREIGN: readonly [extensions: string, name: string, remedy: string][] = [
  ["eeg 21e pnt", "Nihon Kohden (or BrainVision's samples without their .vhdr)", viaMne("read_raw_nihon")],
  ["trc vwr", "Micromed", exportFrom("SystemPlus or Brain Quick")],
  ["lay", "Persyst", viaMne("read_raw_persyst")],
  ["e", "Natus Nicolet", exportFrom("NicoletOne")],
  ["erd ent etc snc", "Natus Xltek", exportFrom("NeuroWorks")],
  ["cnt", "Neuroscan or ANT Neuro", `${viaMne("read_raw_cnt")} ANT's own software exports BrainVision.`],
  ["cdt dap rs3 dpa dpo cef ceo", "Curry", viaMne("read_raw_curry")],
  ["hea", "WFDB", "Convert it to EDF with WFDB's mit2edf."],
  ["gdf", "GDF", viaMne("read_raw_gdf")],
  ["nxe", "Nexstim eXimia", viaMne("read_raw_eximia")],
  ["nedf", "Neuroelectrics", viaMne("read_raw_nedf")],
  ["ds meg4 res4", "CTF", viaMne("read_raw_ctf")],
  ["sqd con", "KIT", viaMne("read_raw_kit")],
  ["sdy", "Compumedics", exportFrom("Profusion EEG")],
  ["ezdata flex", "Cadwell", exportFrom("Arc")],
  ["sig sts", "Stellate", exportFrom("Harmonie")],
  ["foc fsg", "BESA binary", exportFrom("BESA Research")],
  ["xdf xdfz", "Lab Streaming Layer", "Import it into EEGLAB with the xdfimport plug-in, and save it as a .set."],
  ["mef mefd", "MEF", "Import it into EEGLAB with the MEF plug-in, and save it as a .set."],
  ["nwb", "Neurodata Without Borders", "Load it with PyNWB, and save it from MNE-Python as a raw.fif."],
  ["ncs nev ns2 ns3 ns5", "Neuralynx or Blackrock", "Import it into Brainstorm, and export it as EDF+."],
];

/** Several makers give these extensions to bare samples, and only the header beside them says whose they are. */
const BARE_SAMPLES = ["dat", "eeg", "bin"];

function foreignFormat(path: string): (typeof FOREIGN)[number] | undefined {
  return FOREIGN.find(([extensions]) => extensions.split(" ").includes(extensionOf(path)));
}

/** The refusal for a recording in a format that we know by its name, or by its header's, if this is one. */
export async function foreignRecording(files: Files, path: string): Promise<InputError | undefined> {
  const stemOf = (name: string): string =>
    baseName(name)
      .replace(/\.[^.]*$/, "")
      .toLowerCase();
  const beside = BARE_SAMPLES.includes(extensionOf(path)) ? await files.list(files.folderOf(path)) : [];
  const header = beside.find(
    (name) => stemOf(name) === stemOf(path) && !BARE_SAMPLES.includes(extensionOf(name)) && foreignFormat(name),
  );
  const known = foreignFormat(header ?? path);
  const sign = header === undefined ? "By its name" : `By "${header}", which lies beside it,`;
  const cause = `${sign} this is a recording in the format of ${known?.[1]}, which headfield does not read.`;
  return known && new InputError({ file: path, cause, remedy: known[2] });
}
