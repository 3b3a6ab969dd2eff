// The memory that a tractogram takes does not grow with it. The streamlines are the atlas's, each shifted at random.
import { appendFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { randomLcg, randomNormal } from "d3-random";
import { readTracts } from "../../core/formats/tracts/index.js";
import { unknownsOf } from "../../core/head/fibers/lay.js";
import { loadHead } from "../../core/study/load/index.js";
import { readStudy } from "../../core/study/read.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { sharedPath } from "../../testbed/machine.js";
import { inScratchFolder, megabytes, printHeader, printRow } from "../support/jobs.js";
import { caseStudy } from "../support/studies.js";

function writeCopies(file: string, atlas: readonly Float64Array[], copies: number): void {
  const jitter = randomNormal.source(randomLcg(0.3))(0, 1);
  writeFileSync(file, "mrtrix tracks\ndatatype: Float32LE\nfile: . 64\nEND\n".padEnd(64));
  const numbers = new Float32Array(atlas.reduce((sum, line) => sum + line.length + 3, 0)).fill(NaN);
  for (let copy = 0; copy < copies; copy++) {
    atlas.reduce((at, line) => {
      const shift = [jitter(), jitter(), jitter()];
      for (let i = 0; i < line.length; i++) numbers[at + i] = 1e3 * line[i] + shift[i % 3];
      return at + line.length + 3;
    }, 0);
    appendFileSync(file, new Uint8Array(numbers.buffer));
  }
  appendFileSync(file, new Uint8Array(Float32Array.of(Infinity, Infinity, Infinity).buffer));
}

export async function millionStreamlines(allCopies = [10, 100]): Promise<void> {
  const atlas: Float64Array[] = [];
  const path = sharedPath("data", "dti", "mni_hcp1065", "hcp1065.trx");
  await readTracts(nodeFiles, path, {}, (line) => atlas.push(line.slice()), quietTask);
  const study = await readStudy(nodeFiles, caseStudy("spm-2562"));
  printHeader("streamlines", "file MB", "wire unknowns", "CPU s", "peak MB", "progress reports");
  for (const copies of allCopies) {
    await inScratchFolder(async (folder) => {
      const file = join(folder, "tracts.tck");
      writeCopies(file, atlas, copies);
      let [peak, reports] = [0, 0];
      const progress = (): void => void ([peak, reports] = [Math.max(peak, process.memoryUsage.rss()), reports + 1]);
      const fibers = { file, radius: 0.35 / Math.sqrt(copies), conductivity: 3 };
      const start = process.cpuUsage();
      const head = await loadHead({ ...study, head: { ...study.head, fibers } }, nodeFiles, { ...quietTask, progress });
      const { user, system } = process.cpuUsage(start);
      const [size, unknowns] = [megabytes(statSync(file).size), unknownsOf(head.fibers ?? [])];
      printRow(copies * atlas.length, size, unknowns, ((user + system) / 1e6).toFixed(1), megabytes(peak), reports);
    });
  }
}
