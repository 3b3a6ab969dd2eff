// A formulation's matrix, described but not yet computed: a sum of interactions between spaces, and a sparse part.
import type { Vec3 } from "../../geometry/vector.js";
import type { Shape } from "../../linalg/blocks.js";
import { Triplets, type Sparse } from "../../linalg/sparse.js";
import { bucketed } from "../../math/groups.js";
import { sharedFloats, sharedIntegers } from "../../parallel/shared-memory.js";
import { fewLayers } from "./integrals/merge.js";
import { TRIANGLE } from "./integrals/panels.js";
import type { Layer, Space } from "./space.js";

/**
 * ⟨first, G second⟩ between two spaces: S for two charges, D for a charge and a dipole layer, and −N for two dipole
 * layers. It enters the matrix as it is and transposed, each with a factor.
 */
export interface Interaction {
  readonly first: number;
  readonly second: number;
  direct: number;
  transposed: number;
}

export interface System {
  readonly shape: Shape;
  readonly spaces: readonly Space[];
  readonly interactions: readonly Interaction[];
  /** Mass matrices and the like. */
  readonly local: Sparse;
  /** Rank-one terms that fix free constants: entry (i, j) gains weights[i] · weights[j] where sets[i] = sets[j]. */
  readonly deflation: { readonly sets: Int32Array; readonly weights: Float32Array };
  /** The functions that make up unknown i are members starts[i] up to starts[i + 1]. */
  readonly members: { readonly starts: Int32Array; readonly spaces: Int32Array; readonly functions: Int32Array };
}

/** Factors that cancel to this share of their parts leave no term. */
const CANCELLED = 1e-12;

/** The closed forms are for the inner panel, so dipoles, and failing that triangles, go second. */
function innerRank(space: Space): number {
  return space.layer !== "charge" ? 4 : space.panels.kind === TRIANGLE ? 3 : space.panels.kind;
}

export class SystemBuilder {
  readonly local = new Triplets();
  private readonly points: number[] = [];
  private readonly kinds: number[] = [];
  private readonly spaces = new Map<Space, number>();
  private readonly interactions = new Map<string, Interaction>();
  private readonly deflated: { unknowns: readonly number[]; weight: number }[] = [];

  constructor(private readonly symmetric: boolean) {}

  get size(): number {
    return this.kinds.length;
  }

  /** Unknowns of different kinds, or in different spaces, are never compressed together. */
  addUnknown(point: Vec3, kind = 0): number {
    this.points.push(point[0], point[1], point[2]);
    return this.kinds.push(kind) - 1;
  }

  /** Adds factor · ⟨test, G trial⟩ for every pair of these layers, which must lie in one medium. */
  addInteractions(tests: readonly Layer[], trials: readonly Layer[], factor: number): void {
    const rows = fewLayers(tests);
    const columns = trials === tests ? rows : fewLayers(trials);
    for (const test of rows) {
      for (const trial of columns) {
        const [row, column] = [this.indexOf(test.space), this.indexOf(trial.space)];
        const isDirect = (innerRank(test.space) - innerRank(trial.space) || row - column) <= 0;
        const [first, second] = isDirect ? [row, column] : [column, row];
        const none = { first, second, direct: 0, transposed: 0 };
        const interaction = this.interactions.getOrInsert(`${first} ${second}`, none);
        const [side, term] = [isDirect ? "direct" : "transposed", factor * test.factor * trial.factor] as const;
        interaction[side] += term;
        if (Math.abs(interaction[side]) < CANCELLED * Math.abs(term)) interaction[side] = 0;
      }
    }
  }

  /** Removes the freedom to add a constant to these unknowns. `stiffness` is the eigenvalue that the constant gets. */
  deflateConstant(unknowns: readonly number[], stiffness: number): void {
    this.deflated.push({ unknowns, weight: Math.sqrt(stiffness / unknowns.length) });
  }

  finish(): System {
    const { size } = this;
    const spaces = [...this.spaces.keys()];
    const deflation = { sets: sharedIntegers(size), weights: sharedFloats(size) };
    this.deflated.forEach(({ unknowns, weight }, set) => {
      for (const unknown of unknowns) [deflation.sets[unknown], deflation.weights[unknown]] = [set + 1, weight];
    });
    const parts = {
      spaces,
      interactions: [...this.interactions.values()].filter(
        ({ direct, transposed }) => direct !== 0 || transposed !== 0,
      ),
      local: this.local.toSparse(size),
      deflation,
      members: membersOf(spaces, size),
    };
    const groups = groupsOf(parts, this.kinds);
    const shape = {
      size,
      symmetric: this.symmetric,
      points: sharedFloats(this.points),
      groups,
      couplings: couplingsOf(parts, groups),
    };
    return { shape, ...parts };
  }

  private indexOf(space: Space): number {
    return this.spaces.getOrInsert(space, this.spaces.size);
  }
}

function membersOf(spaces: readonly Space[], size: number): System["members"] {
  const [unknowns, spaceOf, functionOf]: number[][] = [[], [], []];
  spaces.forEach((space, index) =>
    space.unknowns.forEach((unknown, f) => (unknowns.push(unknown), spaceOf.push(index), functionOf.push(f))),
  );
  const { starts, items } = bucketed(unknowns, size);
  return {
    starts: sharedIntegers(starts),
    spaces: sharedIntegers(items.map((k) => spaceOf[k])),
    functions: sharedIntegers(items.map((k) => functionOf[k])),
  };
}

function groupsOf({ members, deflation }: Omit<System, "shape">, kinds: readonly number[]): Int32Array {
  const known = new Map<string, number>();
  return sharedIntegers(
    kinds.map((kind, i) => {
      const key = `${kind} ${deflation.sets[i]} ${members.spaces.subarray(members.starts[i], members.starts[i + 1]).join()}`;
      return known.getOrInsert(key, known.size);
    }),
  );
}

function couplingsOf(
  { spaces, interactions, local, deflation }: Omit<System, "shape">,
  groups: Int32Array,
): number[][] {
  const coupled: Set<number>[] = [];
  const deflatedGroups: Set<number>[] = [];
  groups.forEach((group, row) => {
    coupled[group] ??= new Set([group]);
    for (let k = local.starts[row]; k < local.starts[row + 1]; k++) coupled[group].add(groups[local.columns[k]]);
    if (deflation.sets[row] > 0) (deflatedGroups[deflation.sets[row]] ??= new Set()).add(group);
  });
  const couple = (rows: Set<number>, columns: Set<number>): void =>
    rows.forEach((row) => columns.forEach((column) => coupled[row].add(column)));
  const groupsIn = spaces.map(({ unknowns }) => new Set(unknowns.map((unknown) => groups[unknown])));
  for (const { first, second, direct, transposed } of interactions) {
    if (direct !== 0) couple(groupsIn[first], groupsIn[second]);
    if (transposed !== 0) couple(groupsIn[second], groupsIn[first]);
  }
  deflatedGroups.forEach((set) => couple(set, set));
  return coupled.map((set) => [...set]);
}
