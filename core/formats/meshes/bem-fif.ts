import { FIF_FRAMES } from "../electrodes/fif.js";
import { BLOCK, FRAME, TAG } from "../fif/codes.js";
import { readFif } from "../fif/read.js";
import type { Files } from "../files.js";
import { makeMesh, type MeshFile } from "./mesh-file.js";

/** By MNE's surface identifiers, under the names of FreeSurfer's files. */
const NAMES = new Map([
  [1, "inner_skull"],
  [2, "csf"],
  [3, "outer_skull"],
  [4, "outer_skin"],
]);

/** The surfaces of MNE's -bem.fif, -bem-sol.fif and -head.fif. */
export async function readBemFif(path: string, files: Files): Promise<MeshFile[]> {
  const root = await readFif(files, path);
  const model = root.find(BLOCK.bem).at(0);
  const common = model?.has(TAG.bemFrame) ? model.number(TAG.bemFrame) : FRAME.mri;
  return root.find(BLOCK.bemSurface).map((surface, index) => {
    const optional = (tag: number): number | undefined => (surface.has(tag) ? surface.number(tag) : undefined);
    const conductivity = optional(TAG.bemConductivity);
    return {
      ...makeMesh(path, surface.matrix(TAG.bemVertices).values, surface.matrix(TAG.bemTriangles).values, 1),
      name: NAMES.get(optional(TAG.bemSurfaceId) ?? 0) ?? String(index + 1),
      unit: "m",
      frame: FIF_FRAMES.get(optional(TAG.frame) ?? optional(TAG.bemFrame) ?? common),
      conductivity: conductivity && Number(conductivity.toPrecision(7)),
    };
  });
}
