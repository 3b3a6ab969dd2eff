import { InputError } from "../../errors.js";
import { pickPoints } from "../../geometry/bounds.js";
import type { Vec3 } from "../../geometry/vector.js";
import { landmarkNamed, type Landmarks } from "../../model/landmarks.js";
import type { LengthUnit } from "../../units.js";
import { excerpt } from "../../words.js";

/** Electrodes in their file's own order, frame and numbers. */
export interface ElectrodeFile {
  readonly path: string;
  readonly names: readonly string[];
  readonly positions: Float64Array;
  readonly implanted: readonly boolean[];
  readonly fiducials: Partial<Landmarks>;
  /** Further points that were digitised on the scalp. */
  readonly headShape?: readonly Vec3[];
  /** When the file or its format states one. */
  readonly unit?: LengthUnit;
  /** In words, when the file states one. */
  readonly frame?: string;
  /** The file gives only directions. They are put on a sphere of `SPHERE_RADIUS`: x right, y forward, z up. */
  readonly fromAngles?: boolean;
  /** Electrodes that are listed without a position, and so left out. */
  readonly unplaced?: readonly string[];
  /** The text is not Unicode, so its encoding was a guess. */
  readonly hasCodePage?: boolean;
}

/** One entry of a file. */
export interface ElectrodeEntry {
  readonly name: string;
  readonly position?: Vec3;
  /** "other" is a coil or a marker: neither an electrode nor on the scalp. */
  readonly role?: "implanted" | "fiducial" | "shape" | "other";
}

/** In metres. */
export const SPHERE_RADIUS = 0.095;
export const FROM_ANGLES = { unit: "m", fromAngles: true } as const;

/** In degrees: down from the vertex, and from the right ear toward the nose. BESA gives the left a negative `polar`. */
export function onSphere(polar: number, azimuth: number, radius = SPHERE_RADIUS): Vec3 {
  const [theta, phi] = [polar, azimuth].map((degrees) => ((degrees % 360) * Math.PI) / 180);
  return [radius * Math.sin(theta) * Math.cos(phi), radius * Math.sin(theta) * Math.sin(phi), radius * Math.cos(theta)];
}

/** What a "type" column, or a word in its place, says of a point. */
export function roleNamed(type: string): ElectrodeEntry["role"] {
  if (/^(fid(ucial)?|cardinal|landmark)$/i.test(type)) return "fiducial";
  if (/^(extra|hsp|head ?shape)$/i.test(type)) return "shape";
  if (/^(hpi|coil|meg|megref)$/i.test(type)) return "other";
  const implanted =
    /\b(depth|s-?eeg|i-?eeg|ecog|dbs|grid|strip|subdural|epidural|intracranial|implanted|sphenoidal)\b/i;
  return implanted.test(type) ? "implanted" : undefined;
}

/** Those of the electrodes that are given a name, under that name. */
export function withNames<Some extends Pick<ElectrodeFile, "names" | "positions" | "implanted">>(
  electrodes: Some,
  names: readonly (string | undefined)[],
): Some {
  const kept = [...names.keys()].filter((e) => names[e] !== undefined);
  return {
    ...electrodes,
    names: names.filter((name) => name !== undefined),
    positions: pickPoints(electrodes.positions, kept),
    implanted: kept.map((e) => electrodes.implanted[e]),
  };
}

/** Sorts a file's points into electrodes, fiducials and the rest. */
export function gather(
  path: string,
  points: readonly ElectrodeEntry[],
  stated: Pick<ElectrodeFile, "unit" | "frame" | "fromAngles"> = {},
): ElectrodeFile {
  const wild = points.find(({ position }) => position?.some((coordinate) => !(Math.abs(coordinate) < 1e12)));
  if (wild) {
    throw new InputError({
      file: path,
      cause: `${excerpt(wild.name)} lies at (${wild.position?.join(", ")}).`,
      remedy: "Correct its position.",
    });
  }
  const placed = points.flatMap(({ position, ...point }) => (position ? [{ ...point, position }] : []));
  const marked = placed.filter(
    ({ name, role }) => role === "fiducial" || (!role && landmarkNamed(name) && !/^[ni]z$/i.test(name)),
  );
  // "Nz" is the nasion where the ear points are listed without another. Elsewhere it is an electrode.
  const kinds = marked.map(({ name }) => landmarkNamed(name));
  const nz = placed.find(({ name }) => /^nz$/i.test(name));
  if (nz && kinds.includes("lpa") && kinds.includes("rpa") && !kinds.includes("nasion")) marked.push(nz);

  const fiducials: Partial<Record<keyof Landmarks, Vec3>> = {};
  for (const { name, position } of marked) {
    const kind = landmarkNamed(name);
    if (kind) fiducials[kind] ??= position;
  }
  const landmarks = new Set(marked);
  const electrodes = placed.filter((point) => !landmarks.has(point) && (!point.role || point.role === "implanted"));
  const nameless = electrodes.findIndex(({ name }) => name === "");
  if (nameless >= 0) {
    throw new InputError({
      file: path,
      cause: `Electrode ${nameless + 1} has no name.`,
      remedy: "Name it, or remove it.",
    });
  }
  return {
    path,
    names: electrodes.map(({ name }) => name),
    positions: Float64Array.from(electrodes.flatMap(({ position }) => position)),
    implanted: electrodes.map(({ role }) => role === "implanted"),
    fiducials,
    headShape: placed.filter(({ role }) => role === "shape").map(({ position }) => position),
    unplaced: points.filter(({ position }) => !position).map(({ name }) => name),
    ...stated,
  };
}
