import { addScaled, dot, norm, normalize, pointAt, scale, subtract, type Vec3 } from "../../geometry/vector.js";

/** One of several concentric shells about the origin. The innermost is isotropic, and holds the sources. */
export interface Sphere {
  /** Its outer radius, in metres. */
  readonly radius: number;
  /** In S/m; the radial one when `tangential` is given. */
  readonly conductivity: number;
  readonly tangential?: number;
}

const MAX_DEGREE = 2000;
const NEGLIGIBLE = 1e-12;

/**
 * The potential of degree n at `radius`, for a source whose own potential is (R/r)^(n+1), R being the inner radius.
 * In the innermost sphere the source's own part is left out. In a shell the potential is a·r^ν + b·r^(−ν−1), with
 * ν(ν+1) = n(n+1)·σt/σr. The admittance σ·r·u′/u is carried inward from the scalp, where it is 0.
 */
function radialFactor(spheres: readonly Sphere[], n: number, radius: number): number {
  let admittance = 0;
  let factor = 1;
  for (let k = spheres.length - 1; k > 0; k--) {
    const { radius: outer, conductivity, tangential = conductivity } = spheres[k];
    const inner = spheres[k - 1].radius;
    const nu = (Math.sqrt(1 + (4 * n * (n + 1) * tangential) / conductivity) - 1) / 2;
    const reflected = (admittance + conductivity * (nu + 1)) / (conductivity * nu - admittance);
    const rising = (r: number): number => reflected * (r / outer) ** (2 * nu + 1);
    const r = Math.min(radius, outer);
    if (r > inner) factor *= ((inner / r) ** (nu + 1) * (1 + rising(r))) / (1 + rising(inner));
    admittance = (conductivity * (nu * rising(inner) - nu - 1)) / (1 + rising(inner));
  }
  const core = spheres[0];
  const reflected = (admittance + core.conductivity * (n + 1)) / (core.conductivity * n - admittance);
  return radius < core.radius ? reflected * (radius / core.radius) ** n : factor * (1 + reflected);
}

/**
 * The exact leadfield of concentric spheres (de Munck, J. Appl. Phys. 64, 1988), laid out as `Leadfield.gain`, but
 * without a reference. Electrodes may lie in any shell.
 */
export function seriesGain(spheres: readonly Sphere[], electrodes: Float64Array, sources: Float64Array): Float64Array {
  const core = spheres[0];
  const rows = electrodes.length / 3;
  const gain = new Float64Array(rows * sources.length);
  for (let e = 0; e < rows; e++) {
    const electrode = pointAt(electrodes, e);
    const toElectrode: Vec3 = norm(electrode) > 0 ? normalize(electrode) : [0, 0, 1];
    const factors: number[] = [];
    for (let s = 0; s < sources.length / 3; s++) {
      const source = pointAt(sources, s);
      const eccentricity = norm(source) / core.radius;
      const toSource: Vec3 = eccentricity > 0 ? normalize(source) : [0, 0, 1];
      const cosine = dot(toElectrode, toSource);
      let [radial, tangential, previous, legendre, slope, power] = [0, 0, 1, cosine, 1, 1];
      for (let n = 1; n <= MAX_DEGREE && power * n * n > NEGLIGIBLE; n++) {
        const weight = power * (factors[n] ??= radialFactor(spheres, n, norm(electrode)));
        radial += weight * n * legendre;
        tangential += weight * slope;
        slope = cosine * slope + (n + 1) * legendre;
        const next = ((2 * n + 1) * cosine * legendre - n * previous) / (n + 1);
        previous = legendre;
        legendre = next;
        power *= eccentricity;
      }
      let field = scale(
        addScaled(scale(toElectrode, tangential), toSource, radial - cosine * tangential),
        core.radius ** -2,
      );
      if (norm(electrode) < core.radius) {
        const apart = subtract(electrode, source);
        field = addScaled(field, apart, norm(apart) ** -3);
      }
      gain.set(scale(field, 1 / (4 * Math.PI * core.conductivity)), e * sources.length + 3 * s);
    }
  }
  return gain;
}
