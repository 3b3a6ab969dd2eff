import { writeEdf } from "../formats/recordings/edf/writer.js";
import { pickPoints } from "../geometry/bounds.js";
import { resampleMesh } from "../geometry/remesh/resample.js";
import { normalize, scale, type Vec3 } from "../geometry/vector.js";
import { withoutUnusedVertices } from "../geometry/weld.js";
import { buildHead, type DeclaredSurface } from "../head/build.js";
import { makeModel } from "../head/placing/index.js";
import { selectGain } from "../inverse/gain.js";
import { inner } from "../math/rows.js";
import { evenSample, seededRandom } from "../math/sampling.js";
import { OUTSIDE, type Head } from "../model/head.js";
import type { Solve } from "../model/leadfield.js";
import type { Model } from "../model/model.js";
import { sourceCount } from "../model/sources.js";
import { addFaults, addSpikes, backgroundEeg } from "../signal/simulate.js";
import type { Task } from "../task.js";
import { STUDY_VERSION, type StudyFile } from "./schema/index.js";

/** In the left temporal lobe, between the sources of the built-in head, and negative at the scalp. In metres and A·m. */
export const DEMO_FOCUS: { readonly position: Vec3; readonly moment: Vec3 } = {
  position: [-0.052, -0.008, -0.018],
  moment: scale(normalize([0.9, -0.2, 0.4]), 250e-9),
};

export const DEMO_RECORDING = "spikes.edf";

export const DEMO_STUDY: StudyFile = {
  version: STUDY_VERSION,
  units: "mm",
  head: "template",
  electrodes: { montage: "10-10" },
  analysis: { recording: DEMO_RECORDING, events: ["spike"] },
};

const OTHER_VERTICES = 700;
const BACKGROUND_DIPOLES = 300;
const SPIKES = 30;
const RATE_HZ = 256;

/** The same surfaces with other triangles, so that the simulation does not share the inverse's errors. */
async function remeshed(head: Head, task: Task): Promise<Head> {
  const surfaces: DeclaredSurface[] = [];
  for (const { name, inside, outside, triangles } of head.surfaces) {
    const own = withoutUnusedVertices({ vertices: head.vertices, triangles });
    const mesh = await resampleMesh(
      own,
      { vertices: OTHER_VERTICES, finish: "straddle", stage: "Making another mesh" },
      task,
    );
    surfaces.push({
      name,
      mesh,
      inside: head.tissues[inside].name,
      outside: outside === OUTSIDE ? "air" : head.tissues[outside].name,
    });
  }
  const tissues = head.tissues.filter((_, index) => index !== OUTSIDE);
  return buildHead(Object.fromEntries(tissues.map(({ name, conductivity }) => [name, conductivity])), surfaces, task);
}

/** An EDF+ file of roughly marked spikes from `DEMO_FOCUS`, in background EEG with hum, a dead and a noisy channel. */
export async function simulateDemo(model: Model, solve: Solve, outer: Task): Promise<Uint8Array> {
  const task: Task = {
    signal: outer.signal,
    progress: (_, fraction) => outer.progress("Simulating a recording", fraction),
    note: () => undefined,
    warn: () => undefined,
  };
  const names = model.electrodes.map(({ name }) => name);
  const electrodes = { names, positions: Float64Array.from(model.electrodes.flatMap(({ position }) => position)) };
  const background = pickPoints(model.sources.positions, evenSample(sourceCount(model), BACKGROUND_DIPOLES));
  const sources = { positions: Float64Array.of(...DEMO_FOCUS.position, ...background) };
  const leadfield = await solve(makeModel(await remeshed(model.head, task), electrodes, sources, task), task);
  const gain = selectGain(leadfield, [...names.keys()], "free").rows;

  const random = seededRandom(7);
  const levels = { seconds: 2 * SPIKES + 4, rateHz: RATE_HZ, brain: 10e-6, sensor: 2e-6 };
  const rows = backgroundEeg(
    gain.map((row) => row.subarray(3)),
    levels,
    random,
  );
  const field = Float64Array.from(gain, (row) => inner(Float64Array.from(DEMO_FOCUS.moment), row));
  const times = Array.from({ length: SPIKES }, (_, i) => 2.5 + 2 * i + 0.6 * random.uniform());
  const marks = addSpikes(rows, RATE_HZ, { field, times, label: "spike", jitter: 0.01 }, random);
  addFaults(rows, RATE_HZ, { mainsHz: 50, dead: names.indexOf("P4"), noisy: names.indexOf("FC2") }, random);
  return writeEdf(names, rows, RATE_HZ, marks);
}
