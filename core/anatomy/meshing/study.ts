import { gzipSync } from "fflate";
import { writeGifti } from "../../formats/meshes/gifti.js";
import { writeNifti } from "../../formats/volumes/nifti-writer.js";
import type { Mesh } from "../../geometry/mesh.js";
import { buildHead } from "../../head/build.js";
import type { Head } from "../../model/head.js";
import { mapLandmarks, type Landmarks } from "../../model/landmarks.js";
import type { Volume } from "../../model/volume.js";
import type { Task } from "../../task.js";
import type { Boundary } from "./boundaries.js";

export interface RegionLabels {
  readonly volume: Volume;
  readonly names: Readonly<Record<string, string>>;
}

/** In metres, in the world frame of the image that it was made from. */
export interface MeshedHead {
  readonly boundaries: readonly Boundary[];
  readonly cortex?: Mesh;
  readonly mri?: Volume;
  readonly labels?: RegionLabels;
  readonly landmarks?: Landmarks;
  /** Why it may be wrong. */
  readonly doubts?: readonly string[];
}

/** A file of a study folder. */
export interface NamedFile {
  readonly name: string;
  readonly content: string | Uint8Array;
}

/** In S/m. The skull conducts a thirtieth as well as the scalp. */
const CONDUCTIVITIES = { brain: 0.33, csf: 1.79, skull: 0.011, scalp: 0.33 };
const GRID_MM = 5;

export const STUDY_FILES = {
  brain: "brain.surf.gii",
  inner_skull: "inner_skull.surf.gii",
  outer_skull: "outer_skull.surf.gii",
  scalp: "scalp.surf.gii",
  cortex: "cortex.surf.gii",
  mri: "mri.nii.gz",
  labels: "lobes.nii.gz",
  picture: "contours.svg",
  study: "study.json",
};

function surfaceFile(name: string, { vertices, triangles }: Mesh): NamedFile {
  return { name, content: writeGifti({ vertices: vertices.map((metres) => 1e3 * metres), triangles }) };
}

function volumeFile(name: string, volume: Volume): NamedFile {
  return { name, content: gzipSync(writeNifti(volume), { mtime: 0 }) };
}

/** JSON with each list of numbers on one line. */
export function studyFile(study: object): NamedFile {
  const onOneLine = (list: string): string => list.replace(/\s+/g, "").replaceAll(",", ", ");
  const text = JSON.stringify(study, undefined, 2).replace(/\[\n[-+\d\s.,e]+\]/g, onOneLine);
  return { name: STUDY_FILES.study, content: `${text}\n` };
}

/** The boundaries as a head, after all the checks that a study's head must pass. */
export function checkedHead(boundaries: readonly Boundary[], task: Task): Head {
  return buildHead(
    Object.fromEntries(boundaries.map(({ tissue }) => [tissue, { kind: "isotropic", value: CONDUCTIVITIES[tissue] }])),
    boundaries.map(({ name, mesh, tissue }, i) => ({
      name,
      mesh,
      inside: tissue,
      outside: boundaries[i + 1]?.tissue ?? "air",
    })),
    task,
  );
}

/** The files of a study, with study.json last. `settings` replace or add keys of the study. */
export function encodeHead(head: MeshedHead, settings = {}): NamedFile[] {
  const { boundaries, cortex, mri, labels, landmarks, doubts } = head;
  const tenths = (metres: number): number => Math.round(1e4 * metres) / 10;
  const study = {
    version: 1,
    units: "mm",
    head: {
      tissues: Object.fromEntries(boundaries.map(({ tissue }) => [tissue, CONDUCTIVITIES[tissue]])),
      surfaces: boundaries.map(({ name, tissue }, i) => ({
        file: STUDY_FILES[name],
        inside: tissue,
        outside: boundaries[i + 1]?.tissue ?? "air",
      })),
      doubts: doubts?.length ? doubts : undefined,
    },
    electrodes: landmarks && { montage: "10-10" },
    sources: { grid: GRID_MM },
    landmarks: landmarks && mapLandmarks(landmarks, ([x, y, z]) => [tenths(x), tenths(y), tenths(z)]),
    mri: mri && STUDY_FILES.mri,
    cortex: cortex && STUDY_FILES.cortex,
    labels: labels && { file: STUDY_FILES.labels, names: labels.names },
    ...settings,
  };
  return [
    ...boundaries.map(({ name, mesh }) => surfaceFile(STUDY_FILES[name], mesh)),
    ...(cortex ? [surfaceFile(STUDY_FILES.cortex, cortex)] : []),
    ...(mri ? [volumeFile(STUDY_FILES.mri, mri)] : []),
    ...(labels ? [volumeFile(STUDY_FILES.labels, labels.volume)] : []),
    studyFile(study),
  ];
}
