import { spiralPoints, THREE_LAYERS, writeSphereStudy } from "../../testbed/heads.js";

export const studyIn = (folder: string) =>
  writeSphereStudy(folder, THREE_LAYERS, 1, spiralPoints(20, 0.1), spiralPoints(7, 0.04));
