import type { Files } from "../formats/files.js";
import { readStudy } from "./read.js";

/** What the study names. Whether those files make a sound head is for `check` to say. */
export async function describeStudy(files: Files, given: string, templateFolder: string): Promise<object> {
  const path = (await files.kind(given)) === "folder" ? files.join(given, "study.json") : given;
  const { units, frame, head, electrodes, sources, landmarks, cortex, anatomy, analysis } = await readStudy(
    files,
    path,
    templateFolder,
  );
  const parts = { sources: sources?.spec, landmarks: landmarks?.spec, cortex: cortex?.spec };
  return {
    units,
    frame,
    ...head,
    electrodes,
    ...parts,
    ...anatomy,
    labels: anatomy.labels?.file,
    analysis,
  };
}
