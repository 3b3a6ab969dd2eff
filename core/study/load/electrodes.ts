import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { withNames } from "../../formats/electrodes/electrode-file.js";
import { readElectrodes, type ElectrodeFile } from "../../formats/electrodes/index.js";
import { affineOfRows, readTransform } from "../../formats/electrodes/transform.js";
import { extensionOf, type Files } from "../../formats/files.js";
import { applyAffine, compose, IDENTITY_AFFINE, transformPoints, type Affine } from "../../geometry/affine.js";
import { pickPoints } from "../../geometry/bounds.js";
import { determinant, IDENTITY, matrixOf } from "../../geometry/matrix3.js";
import type { Mesh } from "../../geometry/mesh.js";
import { norm, pointAt, type Vec3 } from "../../geometry/vector.js";
import { MAX_ELECTRODES } from "../../head/limits.js";
import { axesOfFrame } from "../../head/montage/axes.js";
import { LOOSE_CAP, wearerOf, type Cap, type Wearer } from "../../head/montage/cap.js";
import { coregister } from "../../head/montage/coregister.js";
import { warnIfDisplaced } from "../../head/montage/displaced.js";
import { isCatalogue, isIdealised } from "../../head/montage/idealised.js";
import { checkSides } from "../../head/montage/sides.js";
import { standardPositions } from "../../head/montage/standard.js";
import { mapLandmarks, type Landmarks } from "../../model/landmarks.js";
import { matchLabels } from "../../model/names/labels.js";
import { montageLabels } from "../../model/names/sites.js";
import type { Task } from "../../task.js";
import { METRES_PER, type LengthUnit } from "../../units.js";
import { excerpt, listed } from "../../words.js";
import type { ElectrodeOptions, ElectrodesSpec } from "../schema/electrodes.js";
import { neuromagFrameOf } from "./neuromag.js";

export interface ElectrodeContext {
  readonly files: Files;
  /** Paths are relative to this. */
  readonly folder: string;
  readonly units: LengthUnit;
  /** In metres, as the landmarks are. */
  readonly scalp: Mesh;
  readonly landmarks?: Landmarks;
  /** No side of the head will be named, so that a model in a left-handed frame will do. */
  readonly forLeadfield?: boolean;
}

export interface LoadedElectrodes {
  /** The file or the montage, for messages. */
  readonly file: string;
  readonly names: readonly string[];
  /** In metres, in the head's frame, and not yet projected: how far that moves each is the fit's residual. */
  readonly positions: Float64Array;
  readonly implanted: readonly boolean[];
  /** "template" for a standard montage, an idealised cap, a table of standard sites, or a file that the study calls one. */
  readonly origin: "measured" | "template";
  /** They were stretched to fit a head that is not their own. */
  readonly scaled?: boolean;
  readonly toNeuromag?: Affine;
}

function constructMontage(
  montage: NonNullable<ElectrodeOptions["montage"]>,
  { scalp, landmarks }: Wearer,
  task: Task,
): LoadedElectrodes {
  const file = typeof montage === "string" ? `the ${montage} montage` : "the standard positions";
  if (!landmarks) {
    throw new InputError({
      file,
      cause:
        "Standard positions are measured from the nasion and the ears, and the study does not say where those are.",
      ...advise`Give the landmarks${by("landmarks")}, as coordinates or a file of fiducials. A head in MNI space can take the standard ones${by("landmarks", "mni")}.`,
    });
  }
  const names = typeof montage === "string" ? montageLabels(montage) : montage;
  const points = standardPositions(names, scalp, landmarks);
  const unknown = names.filter((_, e) => !points[e]);
  if (unknown.length > 0) {
    throw new InputError({
      file,
      cause: `These are not 10-05 names, or belong to a numbered bank of contacts: ${listed(unknown.map(excerpt), 8)}.`,
      remedy: "Correct or remove them, or give a file of positions.",
    });
  }
  task.note(`Placed ${names.length} electrodes by their names. These are template positions, not measured ones.`);
  const positions = Float64Array.from(points.flatMap((point) => point ?? []));
  return { file, names, positions, implanted: names.map(() => false), origin: "template" };
}

/** A name that ends in "*" stands for every contact that begins so. */
function implantedOf(
  { path, names, implanted }: ElectrodeFile,
  declared: ElectrodeOptions["implanted"],
): readonly boolean[] {
  if (!Array.isArray(declared)) return implanted.map((flag) => declared ?? flag);
  const flags = [...implanted];
  const matches = matchLabels(declared, names);
  declared.forEach((label, at) => {
    const prefix = label.endsWith("*") ? label.slice(0, -1).toLowerCase() : undefined;
    const meant = [...names.keys()].filter(
      (e) => e === matches[at] || (prefix !== undefined && names[e].toLowerCase().startsWith(prefix)),
    );
    if (meant.length === 0) {
      throw new InputError({
        file: path,
        cause: `No electrode is named ${excerpt(label)}.`,
        ...advise`Correct the list of implanted ones${by("electrodes.implanted")}.`,
      });
    }
    for (const e of meant) flags[e] = true;
  });
  return flags;
}

async function transformOf(
  { transform }: ElectrodeOptions,
  { files, folder, units }: ElectrodeContext,
  task: Task,
): Promise<Affine> {
  if (transform === undefined) return IDENTITY_AFFINE;
  const affine =
    typeof transform === "string"
      ? await readTransform(files, files.join(folder, transform), units)
      : affineOfRows(transform, units, "electrodes.transform");
  if (typeof transform === "string" && extensionOf(transform) === "fif")
    task.note(`${transform} leads to FreeSurfer's surface RAS, which must be the frame of the meshes.`);
  if (determinant(affine.linear) < 0) task.warn("The electrodes' transform is a reflection. Check left and right.");
  return affine;
}

/** Several programs write 0, 0, 0 for an unknown position. One contact may truly lie there, or the origin on the scalp. */
function withoutZeros(read: ElectrodeFile, originIsOnScalp: boolean, task: Task): ElectrodeFile {
  const zeros = [...read.names.keys()].filter((e) => norm(pointAt(read.positions, e)) === 0);
  if (zeros.length === 0 || (zeros.length === 1 && (originIsOnScalp || read.implanted[zeros[0]]))) return read;
  const unplaced = zeros.map((e) => excerpt(read.names[e]));
  task.warn(
    `${read.path}: These are at 0, 0, 0, which stands for no position, and are left out: ${listed(unplaced, 8)}.`,
  );
  return withNames(
    read,
    read.names.map((name, e) => (zeros.includes(e) ? undefined : name)),
  );
}

/** Brings electrodes that have been read, from a file or a recording, into the head's frame. */
export async function coregisterElectrodes(
  listed: ElectrodeFile,
  options: ElectrodeOptions,
  context: ElectrodeContext,
  task: Task,
): Promise<LoadedElectrodes> {
  const { path: file, fromAngles = false } = listed;
  const wearer = wearerOf(context.scalp, context.landmarks);
  const unit = (fromAngles ? undefined : options.units) ?? listed.unit ?? context.units;
  const toMetres: Affine = { linear: matrixOf((i, j) => METRES_PER[unit] * IDENTITY[i][j]), shift: [0, 0, 0] };
  const transform = await transformOf(options, context, task);
  const given = compose(transform, toMetres);
  const move = (point: Vec3): Vec3 => applyAffine(given, point);

  const originIsOnScalp = wearer.scalp.distance(...move([0, 0, 0])) < LOOSE_CAP * wearer.size;
  const read = withoutZeros({ ...listed, implanted: implantedOf(listed, options.implanted) }, originIsOnScalp, task);
  const { names, implanted } = read;
  const onScalp = [...names.keys()].filter((e) => !implanted[e]);
  const statedAxes = fromAngles ? IDENTITY : axesOfFrame(read.frame ?? "");
  const cap: Cap = {
    file,
    unit,
    names: onScalp.map((e) => names[e]),
    points: onScalp.map((e) => move(pointAt(read.positions, e))),
    fiducials: mapLandmarks(read.fiducials, move),
    headShape: read.headShape?.map(move) ?? [],
    axes: options.transform === undefined ? statedAxes : undefined,
  };
  const isTemplate = fromAngles || isIdealised(pickPoints(read.positions, onScalp)) || isCatalogue(names);
  const movedBy = (placement: Affine): LoadedElectrodes => ({
    file,
    names,
    implanted,
    origin: options.origin ?? (isTemplate ? "template" : "measured"),
    positions: transformPoints(compose(placement, toMetres), read.positions),
    toNeuromag: neuromagFrameOf(read, options, unit, placement),
  });

  // Angles have no size or place of their own, so they are always fitted.
  const align = fromAngles && options.transform === undefined ? "scaled" : options.align;
  if (!align) {
    checkSides(cap, wearer, context.forLeadfield ?? false, task);
    warnIfDisplaced(cap, wearer, options.transform !== undefined, task);
    return movedBy(transform);
  }
  if (names.length > MAX_ELECTRODES) {
    const cause = `There are ${names.length} electrodes, and the limit is ${MAX_ELECTRODES}.`;
    throw new InputError({
      file,
      cause,
      remedy: 'Check that this is the right file. Give a head shape the type "extra".',
    });
  }
  const fit = coregister(cap, wearer, { scaled: align === "scaled", fromAngles }, task);
  if (align === "scaled" && fit !== IDENTITY_AFFINE && onScalp.length < names.length) {
    task.warn(`${file}: The implanted electrodes were scaled with the others, so their places in this head are rough.`);
  }
  return { ...movedBy(compose(fit, transform)), scaled: align === "scaled" };
}

export async function loadElectrodes(
  spec: ElectrodesSpec,
  context: ElectrodeContext,
  task: Task,
): Promise<LoadedElectrodes> {
  const options: ElectrodeOptions = typeof spec === "string" ? { file: spec } : spec;
  const { file, montage, ...others } = options;
  if (montage !== undefined && file === undefined && Object.values(others).every((value) => value === undefined)) {
    return constructMontage(montage, wearerOf(context.scalp, context.landmarks), task);
  }
  if (file === undefined || montage !== undefined) {
    throw new InputError({
      file: "electrodes",
      cause: "The study's electrodes must be either a file, with its options, or a montage alone.",
      ...advise`Keep one of the two${by("electrodes")}.`,
    });
  }
  return coregisterElectrodes(
    await readElectrodes(context.files, context.files.join(context.folder, file), task),
    options,
    context,
    task,
  );
}
