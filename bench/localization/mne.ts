import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeNpy } from "../../core/formats/binary/npy.js";
import type { Sphere } from "../../core/forward/spheres/series.js";
import type { Vec3 } from "../../core/geometry/vector.js";
import { selectGain } from "../../core/inverse/gain.js";
import type { Observation } from "../../core/localize/observe/observation.js";
import { mean, type Rows } from "../../core/math/rows.js";
import type { Leadfield } from "../../core/model/leadfield.js";
import { packagePath } from "../../host/package.js";
import { PYTHON } from "../../testbed/machine.js";

/**
 * MNE is given the model's spheres and leadfield, our averages at the half rise, and the mean of our noise covariances.
 * HEADFIELD_BENCH_PYTHON names a Python with another MNE than Debian's.
 */
export function mnePeaks(
  leadfield: Leadfield,
  layers: readonly Sphere[],
  used: readonly number[],
  observations: readonly Observation[],
): Record<"eloreta" | "dipole", Vec3[]> {
  const { positions } = leadfield.sources;
  const folder = mkdtempSync(join(tmpdir(), "headfield-bench-"));
  const save = (name: string, rows: Rows): void => {
    const values = new Float64Array(rows.length * rows[0].length);
    rows.forEach((row, i) => values.set(row, i * row.length));
    writeFileSync(join(folder, `${name}.npy`), writeNpy(values, [rows.length, rows[0].length]));
  };
  try {
    save("gain", selectGain(leadfield, used, "free").rows);
    writeFileSync(join(folder, "sources.npy"), writeNpy(positions, [positions.length / 3, 3]));
    save(
      "electrodes",
      used.map((e) => Float64Array.from(leadfield.electrodes[e].position)),
    );
    save(
      "layers",
      layers.map(({ radius, conductivity }) => Float64Array.of(radius, conductivity)),
    );
    save(
      "covariance",
      used.map((_, i) =>
        Float64Array.from(used, (_, j) => mean(observations.map(({ noise }) => noise.covariance[i][j]))),
      ),
    );
    save(
      "maps",
      observations.map(({ topography }) => topography[0]),
    );
    const python = process.env.HEADFIELD_BENCH_PYTHON ?? PYTHON;
    const output = execFileSync(python, [packagePath("bench", "localization", "mne_peaks.py"), folder]);
    return JSON.parse(output.toString()) as ReturnType<typeof mnePeaks>;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
