// Streamlines as tubes of a given radius and conductivity.
import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { conductivityAlong, principalValues } from "../../model/conductivity.js";
import type { Fiber, Head } from "../../model/head.js";
import { checkpoint, warnWith, type Task } from "../../task.js";
import { inMm } from "../../units.js";
import { counted } from "../../words.js";
import { locatorOf } from "../locate.js";
import { brainTissues } from "../roles.js";
import { alongStreamlines, bundleStrands, type Bundle } from "./bundle.js";
import { SAMPLE_SIZE, TractDigest } from "./digest.js";
import { layLegs, legsOf, segmentOf, unknownsOf, type Course, type Leg } from "./lay.js";
import { segmentLength } from "./polyline.js";
import { checkPlacement, innerTissues, reportClipping, tallyLegs } from "./tally.js";

export interface FiberOptions {
  /** For messages. */
  readonly file: string;
  readonly radius: number;
  /** Along the axis, in S/m. */
  readonly conductivity: number;
  /** The most unknowns that the wires may have. */
  readonly budget?: number;
}

/** Calls `visit` for each streamline, in metres in the head's frame. */
export type Streamlines = (visit: (line: Float64Array) => void) => Promise<void> | void;

const DEFAULT_BUDGET = 24_000;
/** A segment is about a radius long, within these shares of the head's size: 2 to 4 mm in an adult, or 8 mm at need. */
const [FINEST_STEP, USUAL_STEP, COARSEST_STEP] = [0.01, 0.02, 0.04];
/** Fibres are bundled if more than this many in one place make it conduct this many times better. */
const CROWD = { fibers: 3, contrast: 100 };
/** In radii: tubes this far apart just fill space. */
const PACKED = Math.sqrt(Math.PI);
/** Of all fibres, in cubes of the head's size: about 1 mm³ in an adult, and the whole head. */
const [LEAST_VOLUME, MOST_VOLUME] = [1e-7, 0.5];
/** Conductivities within this share of each other are the same. */
const SAME = 1e-6;

function weakerThanHost(head: Head, tissue: number, host: number, { file, conductivity }: FiberOptions): InputError {
  const around = `${Number(host.toPrecision(3))} S/m of "${head.tissues[tissue].name}" around them`;
  return new InputError({
    file,
    cause: `The fibres' conductivity, ${conductivity} S/m, is less than the ${around}. A wire can only add conductance.`,
    remedy: "Give the tissue the conductivity across the fibres, and the fibres that along them.",
  });
}

/** Whether so many tubes overlap somewhere that their resistance is lost in the error of their leaks' integrals. */
function isCrowded(head: Head, courses: readonly Course[], { radius, conductivity }: FiberOptions): boolean {
  const side = Math.max(2 * radius, FINEST_STEP * locatorOf(head).size);
  const lengths = new Map<string, number>();
  return courses.some(({ points, tissues }) =>
    tissues.some((tissue, k) => {
      const cube = segmentOf(points, k)
        .middle.map((value) => Math.floor(value / side))
        .join();
      const length = (lengths.get(cube) ?? 0) + Math.min(side, segmentLength(points, k));
      lengths.set(cube, length);
      const contrast = conductivity / principalValues(head.tissues[tissue].conductivity)[0];
      return length > CROWD.fibers * side && (contrast * Math.PI * radius ** 2 * length) / side ** 3 > CROWD.contrast;
    }),
  );
}

/** Every streamline as its own wire, with segments as fine as the budget allows. Undefined if it allows none. */
function layEach(
  head: Head,
  lines: readonly Leg[][],
  hosts: boolean[],
  radius: number,
  budget: number,
): Course[] | undefined {
  const { size } = locatorOf(head);
  for (let step = Math.max(FINEST_STEP * size, Math.min(radius, USUAL_STEP * size)); step <= COARSEST_STEP * size;) {
    const courses = lines.flatMap((legs) => layLegs(legs, hosts, step));
    if (unknownsOf(courses) <= budget) return courses;
    step *= Math.max(1.05, unknownsOf(courses) / budget);
  }
  return undefined;
}

/** For each tissue, whether the fibres add to what it conducts. */
function hostsOf(head: Head, { conductivity }: FiberOptions): boolean[] {
  const isWeaker = (tissue: number): boolean =>
    conductivity > principalValues(head.tissues[tissue].conductivity)[0] * (1 + SAME);
  return innerTissues(head).map((isInner, tissue) => isInner && isWeaker(tissue));
}

/** A course that stands for `densities` streamlines in each segment, spread over `radii`. By default it is one. */
function wireOf(
  head: Head,
  { points, tissues, radii, densities }: Course & Partial<Bundle>,
  options: FiberOptions,
): Fiber {
  const { radius, conductivity } = options;
  const conductances = Float64Array.from(tissues, (tissue, k) => {
    const host = conductivityAlong(head.tissues[tissue].conductivity, segmentOf(points, k).axis);
    if (conductivity < host * (1 - SAME)) throw weakerThanHost(head, tissue, host, options);
    return Math.max(conductivity - host, SAME * host) * Math.PI * radius ** 2 * (densities?.[k] ?? 1);
  });
  return { points, tissues, conductances, radii: conductances.map((_, k) => Math.hypot(radii?.[k] ?? 0, radius)) };
}

function bundleDigest(
  head: Head,
  hosts: readonly boolean[],
  digest: TractDigest,
  { radius, budget = DEFAULT_BUDGET }: FiberOptions,
  task: Task,
): ReturnType<typeof bundleStrands> {
  const own = digest.strands();
  const strands = { ...own, spacing: Math.max(own.spacing, PACKED * radius) };
  return bundleStrands(head, hosts, { strands, sources: [alongStreamlines(digest.sample)], budget }, task);
}

/** The head with wires for the streamlines: one each if the budget allows, and else bundles of the same conductance. */
export async function addFibers(
  head: Head,
  streamlines: Streamlines,
  options: FiberOptions,
  task: Task,
): Promise<Head> {
  const { file, radius, conductivity, budget = DEFAULT_BUDGET } = options;
  const { size } = locatorOf(head);
  if (radius > size / 8)
    throw new InputError({
      file,
      cause: `The fibres have a radius of ${inMm(radius)}, in a head of ${inMm(size)}.`,
      ...advise`Check the radius and its unit${by("head.fibers.radius")}. Something this thick is better modelled as a tissue with a tensor.`,
    });
  const hosts = hostsOf(head, options);
  const digest = new TractDigest(head, hosts, Math.max(SAMPLE_SIZE, budget / 2));
  await streamlines((line) => digest.add(line));
  checkPlacement(head, digest, file);
  for (const tissue of brainTissues(head).filter((each) => digest.lengths[each] > 0)) {
    const [least] = principalValues(head.tissues[tissue].conductivity);
    if (conductivity < least * (1 - SAME)) throw weakerThanHost(head, tissue, least, options);
  }

  await checkpoint(task, "Laying the wires", 0);
  const length = digest.lengths.reduce((sum, own, tissue) => sum + (hosts[tissue] ? own : 0), 0);
  const mayFit = digest.sample.length === digest.count && length < COARSEST_STEP * size * budget;
  const lines = mayFit ? digest.sample.map((line) => legsOf(head, line)) : undefined;
  reportClipping(head, lines ? tallyLegs(head, lines, hosts) : digest, hosts, file, task);

  const courses = lines && layEach(head, lines, hosts, radius, budget);
  const separate = courses && !isCrowded(head, courses, options) ? courses : undefined;
  const bundled = separate ? undefined : await bundleDigest(head, hosts, digest, options, task);
  const fibers = (separate ?? bundled?.bundles ?? []).map((course) => wireOf(head, course, options));
  if (courses && bundled)
    warnWith(
      task,
      `${file}: The fibres overlap many times over, so they were bundled.`,
      advise`Is their radius too large${by("head.fibers.radius")}?`,
    );

  const how = bundled ? `, bundled about ${inMm(bundled.spacing)} apart with the same conductance in all` : "";
  const volume = Math.PI * radius ** 2 * length;
  task.note(
    `${file}: ${counted(digest.count, "streamline")}, with ${Number((1e6 * volume).toPrecision(3))} cm³ of fibre, ` +
      `became ${counted(fibers.length, "wire")} with ${counted(unknownsOf(fibers), "unknown")}${how}.`,
  );
  if (volume > MOST_VOLUME * size ** 3)
    task.warn(
      `${file}: The fibres have more volume than the head. Streamlines are samples: the more, the thinner each must be.`,
    );
  if (fibers.length > 0 && volume < LEAST_VOLUME * size ** 3)
    task.warn(
      `${file}: With a radius of ${inMm(radius)} the fibres have almost no volume. Is it in the study's units?`,
    );
  return fibers.length > 0 ? { ...head, fibers: [...(head.fibers ?? []), ...fibers] } : head;
}
