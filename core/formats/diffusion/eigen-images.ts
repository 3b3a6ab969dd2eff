// What FSL's dtifit writes: <name>_V1, _L1, _FA, _MD and so on, an image each.
import { InputError } from "../../errors.js";
import { norm, scale, type Vec3 } from "../../geometry/vector.js";
import { axesOf, ENTRY, type Convention, type TensorField } from "../../model/tensor-field.js";
import { volumeCorners, voxelSize, type Volume } from "../../model/volume.js";
import type { Task } from "../../task.js";
import { baseName, type Files } from "../files.js";
import { readVolume } from "../volumes/index.js";

const NAME = /^(.*?)(?<![a-z])(V[123]|L[123]|FA|MD)\.(?:nii|hdr|img)(?:\.gz)?$/i;
/** FSL's FA passes 1 where an eigenvalue is negative, up to √1.5. */
const MOST_FA = 1.25;

export function isEigenImage(path: string): boolean {
  return NAME.test(baseName(path));
}

/** The images beside this one that differ from it only in what they hold, by that: "V1", "FA". */
async function familyOf(files: Files, path: string): Promise<Map<string, string>> {
  const [folder, stem] = [files.folderOf(path), NAME.exec(baseName(path))?.[1]];
  const family = new Map<string, string>();
  for (const name of [...(await files.list(folder)), baseName(path)]) {
    const match = NAME.exec(name);
    if (match && match[1] === stem) family.set(match[2].toUpperCase(), files.join(folder, name));
  }
  return family;
}

/** The eigenvalues along and across the axis of a cylindrical tensor. */
function cylinder(anisotropy: number, mean: number): [along: number, across: number] {
  const fa = Math.max(0, Math.min(1, anisotropy));
  const excess = fa / Math.sqrt(3 - 2 * fa * fa);
  return [mean * (1 + 2 * excess), mean * (1 - excess)];
}

function vectorAt({ values }: Volume, voxel: number): Vec3 {
  const count = values.length / 3;
  const vector: Vec3 = [values[voxel], values[voxel + count], values[voxel + 2 * count]];
  return scale(vector, 1 / norm(vector));
}

export async function readEigenImages(
  files: Files,
  path: string,
  convention: Convention,
  task: Task,
): Promise<TensorField> {
  const family = await familyOf(files, path);
  const sets = [
    ["V1", "L1", "L2", "L3", "V2"],
    ["V1", "L1", "L2", "L3"],
    ["V1", "FA", "MD"],
    ["V1", "FA"],
  ];
  const parts = sets.find((set) => set.every((part) => family.has(part)));
  if (!parts)
    throw new InputError({
      file: path,
      cause: "A tensor needs V1 with either L1, L2 and L3 or FA, and they are not all beside this file.",
      remedy: "Keep dtifit's images in one folder, under the names that it gave them.",
    });
  const images: Volume[] = [];
  for (const part of parts) {
    const file = family.get(part) ?? path;
    const image = await readVolume(files, file, task);
    const [first = image] = images;
    const corners = volumeCorners(first);
    const isAligned = volumeCorners(image).every(
      (value, i) => Math.abs(value - corners[i]) < 0.1 * voxelSize(first)[0],
    );
    const frames = part.startsWith("V") ? 3 : 1;
    if (image.frames !== frames || image.size.join() !== first.size.join() || !isAligned)
      throw new InputError({
        file,
        cause: `As ${part} it should have ${frames === 1 ? "one value" : "three values"} in each voxel, on the grid of V1.`,
        remedy: "Use the images of one run of dtifit.",
      });
    if (part === "FA" && image.values.some((value) => value > MOST_FA))
      throw new InputError({
        file,
        cause: "It has values far above 1, so it is no FA.",
        remedy: "Scale it to between 0 and 1.",
      });
    images.push(image);
  }

  const [v1, first, second, third, v2] = images;
  const values = new Float32Array(6 * first.values.length);
  const add = (voxel: number, factor: number, v: Vec3): void => {
    for (let i = 0; i < 3; i++) for (let j = i; j < 3; j++) values[6 * voxel + ENTRY[i][j]] += factor * v[i] * v[j];
  };
  first.values.forEach((value, voxel) => {
    const [along, across] = !third
      ? cylinder(value, second?.values[voxel] ?? 1)
      : [value, v2 ? third.values[voxel] : (second.values[voxel] + third.values[voxel]) / 2];
    values.fill(across, 6 * voxel, 6 * voxel + 3);
    add(voxel, along - across, vectorAt(v1, voxel));
    if (v2) add(voxel, second.values[voxel] - across, vectorAt(v2, voxel));
    if (!Number.isFinite(values[6 * voxel] + values[6 * voxel + 3] + values[6 * voxel + 5]))
      values.fill(0, 6 * voxel, 6 * voxel + 6);
  });
  task.note(`${path}: Made ${v2 ? "" : "cylindrical "}tensors from ${parts.join(", ")}.`);
  return { size: v1.size, toWorld: v1.toWorld, values, axes: axesOf(convention, v1.toWorld), isShapeOnly: !second };
}
