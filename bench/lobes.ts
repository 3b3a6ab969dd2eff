// The built-in head's regions against two atlases of Debian's mricron-data, of which nothing is shipped.
import { join } from "node:path";
import { regionNear } from "../core/anatomy/image/regions.js";
import { readSources } from "../core/formats/sources/index.js";
import { readVolume } from "../core/formats/volumes/index.js";
import { pointsOf, scale } from "../core/geometry/vector.js";
import { nearestSampler } from "../core/model/sampler.js";
import { loadTemplate } from "../core/study/load/template.js";
import { quietTask } from "../core/task.js";
import { nodeFiles } from "../host/files.js";
import { TEMPLATE_FOLDER } from "../host/template.js";

const FOLDER = "/usr/share/mricron/templates";

/** AAL numbers a gyrus on the left oddly, and gives the next number to the right one. */
const bothSides = (...left: number[]): number[] => left.flatMap((label) => [label, label + 1]);

/** Each atlas's labels for the gyri that lie within one of our lobes. Gyri that span two are left out. */
const ATLASES: Record<string, Record<string, number[]>> = {
  "aal.nii.gz": {
    frontal: bothSides(1, 3, 5, 7, 9, 11, 13, 15, 19, 23, 25, 27),
    parietal: bothSides(57, 59, 61, 63, 65, 67),
    occipital: bothSides(43, 45, 47, 49, 51, 53),
    temporal: bothSides(37, 39, 41, 79, 81, 83, 85, 87, 89),
    cingulate: bothSides(31, 33, 35),
    insula: bothSides(29),
  },
  "HarvardOxford-cort-maxprob-thr0-1mm.nii.gz": {
    frontal: [1, 3, 4, 5, 6, 7, 25, 26, 28, 33, 41],
    parietal: [17, 18, 19, 20, 21, 31, 43],
    occipital: [23, 24, 32, 36, 40, 47, 48],
    temporal: [8, 9, 10, 11, 12, 13, 14, 15, 16, 34, 35, 37, 38, 44, 45, 46],
    cingulate: [29, 30],
    insula: [2],
  },
};

export async function run(): Promise<void> {
  const { labels } = await loadTemplate(nodeFiles, TEMPLATE_FOLDER, quietTask);
  const { positions } = await readSources(nodeFiles, join(TEMPLATE_FOLDER, "sources.tsv"), quietTask);
  const sources = pointsOf(positions).map((inMm) => scale(inMm, 1e-3));
  const named = sources.map((point) => ({ point, name: regionNear(labels.volume, labels.names, point)?.name ?? "" }));
  console.log("The share of the sources in an atlas's lobe that are named for that lobe:");
  for (const [file, lobes] of Object.entries(ATLASES)) {
    const labelAt = nearestSampler(await readVolume(nodeFiles, join(FOLDER, file), quietTask));
    const shares = Object.entries(lobes).map(([lobe, gyri]) => {
      const within = named.filter(({ point }) => gyri.includes(labelAt(point)));
      const agreed = within.filter(({ name }) => name.includes(lobe));
      return `${lobe} ${Math.round((100 * agreed.length) / within.length)} %`;
    });
    console.log(`${file}: ${shares.join(", ")}`);
  }
}
