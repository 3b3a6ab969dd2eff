import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { applyAffine, invertAffine, type Affine } from "../../geometry/affine.js";
import { pickPoints } from "../../geometry/bounds.js";
import { distance, type Vec3 } from "../../geometry/vector.js";
import { TissueMap } from "../../head/fibers/tissue-map.js";
import { locatorOf, selectSurfaces } from "../../head/locate.js";
import { tissueVolume } from "../../head/measure.js";
import type { Head } from "../../model/head.js";
import { GIVE_TRANSFORM, isMeasured, voxelAt, type TensorField } from "../../model/tensor-field.js";
import { voxelSize } from "../../model/volume.js";
import { checkpoint, warnWith, type Task } from "../../task.js";
import { counted, withCommas } from "../../words.js";
import { latticeAround, nodeCount, nodePosition } from "../lattice/lattice.js";
import type { VoxelConductivity } from "./conductivity.js";

/** How well a voxel stands for the tissue. One on its surface is partly something else. */
const [UNSEEN, USELESS, BEYOND, ON_SURFACE, WITHIN] = [0, 1, 2, 3, 4];
/** Shares of the tissue: the least that the image must cover, and what may be missing or clamped without a warning. */
const [LEAST_COVER, USUAL_LOSS] = [0.25, 0.1];
const NODES_PER_REPORT = 50_000;

/** Points that each stand for a cube of the tissue. */
export interface TissueSamples {
  readonly step: number;
  readonly points: readonly Vec3[];
  /** Undefined where the image has nothing. */
  readonly conductivities: readonly (VoxelConductivity | undefined)[];
}

/** The conductivity that a diffusion image gives to each point of one tissue. */
export class TissueField {
  readonly voxel: number;
  private readonly map: TissueMap;
  private readonly toIndices: Affine;
  private readonly ranks: Uint8Array;
  /** By the voxel asked for, and by the voxel that answered. */
  private readonly answers = new Map<number, VoxelConductivity | undefined>();
  private readonly mapped = new Map<number, VoxelConductivity>();

  constructor(
    readonly head: Head,
    readonly tissue: number,
    private readonly field: TensorField,
    private readonly conductivityOf: (voxel: number) => VoxelConductivity,
  ) {
    this.voxel = Math.max(...voxelSize(field));
    this.map = new TissueMap(head);
    this.toIndices = invertAffine(field.toWorld);
    this.ranks = new Uint8Array(field.values.length / 6);
  }

  holds([x, y, z]: Vec3): boolean {
    return this.map.tissueAt(x, y, z) === this.tissue;
  }

  /** Visits the eight voxels around a point, with their trilinear weights. */
  around(point: Vec3, visit: (conductivity: VoxelConductivity, weight: number) => void): void {
    const [x, y, z] = applyAffine(this.toIndices, point);
    for (let corner = 0; corner < 8; corner++) {
      const i = Math.floor(x) + (corner & 1);
      const j = Math.floor(y) + ((corner >> 1) & 1);
      const k = Math.floor(z) + (corner >> 2);
      const found = this.inVoxel(i, j, k);
      if (found) visit(found, (1 - Math.abs(x - i)) * (1 - Math.abs(y - j)) * (1 - Math.abs(z - k)));
    }
  }

  /** About `count` samples. Refuses an image that misses the tissue, and reports what was missing or clamped. */
  async sample(count: number, file: string, task: Task): Promise<TissueSamples> {
    const { head, tissue } = this;
    const step = Math.cbrt(tissueVolume(head, tissue) / count);
    const { triangles } = selectSurfaces(head, ({ inside, outside }) => inside === tissue || outside === tissue);
    const lattice = latticeAround(pickPoints(head.vertices, triangles), step / 2, step);
    const points: Vec3[] = [];
    const conductivities: (VoxelConductivity | undefined)[] = [];
    for (let node = 0; node < nodeCount(lattice); node++) {
      if (node % NODES_PER_REPORT === 0) await checkpoint(task, "Mapping the conductivity", node / nodeCount(lattice));
      const point = nodePosition(lattice, node);
      if (!this.holds(point)) continue;
      const [i, j, k] = applyAffine(this.toIndices, point).map(Math.round);
      points.push(point);
      conductivities.push(this.inVoxel(i, j, k));
    }
    this.report(conductivities.filter(Boolean).length / (points.length || 1), file, task);
    return { step, points, conductivities };
  }

  private report(cover: number, file: string, task: Task): void {
    const covers = `The image covers ${Math.floor(100 * cover)} % of "${this.head.tissues[this.tissue].name}".`;
    if (cover < LEAST_COVER) throw new InputError({ file, cause: covers, ...GIVE_TRANSFORM });
    if (cover < 1 - USUAL_LOSS) warnWith(task, `${file}: ${covers} The rest is taken to be isotropic.`, GIVE_TRANSFORM);
    else if (cover < 0.99) task.note(`${file}: ${covers} The rest is taken to be isotropic.`);
    const used = [...this.mapped.values()];
    const [negative, extreme] = ["not positive", "extreme"].map(
      (why) => used.filter(({ clamped }) => clamped === why).length,
    );
    if (negative + extreme === 0) return;
    const message =
      `${file}: Clamped ${withCommas(negative + extreme)} of the ${counted(used.length, "tensor")} used: ` +
      `${withCommas(negative)} not positive definite, and ${withCommas(extreme)} beyond the mapping's limits.`;
    if (negative + extreme > USUAL_LOSS * used.length)
      warnWith(task, message, advise`Check the fit, or allow a greater ratio${by("head.diffusion.ratio")}.`);
    else task.note(message);
  }

  private rankOf(i: number, j: number, k: number): number {
    const voxel = voxelAt(this.field, i, j, k);
    if (voxel < 0 || !isMeasured(this.field, voxel)) return USELESS;
    if (this.ranks[voxel] !== UNSEEN) return this.ranks[voxel];
    const centre = applyAffine(this.field.toWorld, [i, j, k]);
    if (!this.holds(centre)) return (this.ranks[voxel] = BEYOND);
    const isOnSurface = locatorOf(this.head).tree.distance(...centre, this.voxel) < this.voxel / 2;
    return (this.ranks[voxel] = isOnSurface ? ON_SURFACE : WITHIN);
  }

  /** That of the nearest among the best of the voxel and its neighbours. */
  private inVoxel(i: number, j: number, k: number): VoxelConductivity | undefined {
    const asked = voxelAt(this.field, i, j, k);
    if (asked < 0 || this.answers.has(asked)) return this.answers.get(asked);
    let [voxel, best, nearest] = [asked, this.rankOf(i, j, k), 0];
    for (let n = 0; n < 27 && !(best === WITHIN && nearest === 0); n++) {
      const other: Vec3 = [i + (n % 3) - 1, j + (Math.floor(n / 3) % 3) - 1, k + Math.floor(n / 9) - 1];
      const [rank, away] = [this.rankOf(...other), distance(other, [i, j, k])];
      if (rank > best || (rank === best && away < nearest))
        [voxel, best, nearest] = [voxelAt(this.field, ...other), rank, away];
    }
    const answer = best === USELESS ? undefined : (this.mapped.get(voxel) ?? this.conductivityOf(voxel));
    if (answer) this.mapped.set(voxel, answer);
    this.answers.set(asked, answer);
    return answer;
  }
}
