// One head at many conductivities. The solution is an analytic function of a conductivity's logarithm, so the solutions
// so far are interpolated to start the next, and after about six the interpolation itself is within the tolerance.
import { addTo, rowMajor, type Matrix } from "../../../linalg/matrix.js";
import { principalValues } from "../../../model/conductivity.js";
import { sensorsOf, type Model } from "../../../model/model.js";
import { SOLVERS } from "../solvers/index.js";
import { iterationTolerance, solutionDifference } from "./accuracy.js";
import { rememberSolution, scaledFor, solveRun, type Guess, type Reusable, type Run, type Solution } from "./run.js";

/** Of higher degree, the polynomial would only magnify the solutions' own errors. */
const MAX_NODES = 8;

interface Node {
  readonly place: number;
  readonly x: Matrix;
}

function conductivitiesOf({ head }: Model): number[] {
  return head.tissues.flatMap(({ conductivity }) => principalValues(conductivity));
}

/** All that must stay the same for solutions to be interpolated. */
function geometryOf(model: Model): string {
  const { head } = model;
  const tissues = head.tissues.map(({ conductivity }) =>
    conductivity.kind === "tensor" ? conductivity : conductivity.kind,
  );
  return JSON.stringify([tissues, head.surfaces, head.fibers, sensorsOf(model), head.vertices], (_, value: unknown) =>
    value instanceof Float64Array || value instanceof Uint32Array ? value.join() : value,
  );
}

/** Each model's place on a line in the logarithms of the conductivities. Undefined if they differ in any other way. */
export function placesAlongSweep(models: readonly Model[]): number[] | undefined {
  if (models.length < 2 || new Set(models.map(geometryOf)).size > 1) return undefined;
  const origin = conductivitiesOf(models[0]);
  const steps = models.map((model) => conductivitiesOf(model).map((value, k) => Math.log(value / origin[k])));
  const longest = steps.reduce((most, step) => (Math.hypot(...step) > Math.hypot(...most) ? step : most));
  const places = steps.map(
    (step) => step.reduce((sum, value, k) => sum + value * longest[k], 0) / Math.hypot(...longest) ** 2,
  );
  const onLine = steps.every((step, m) => step.every((value, k) => Math.abs(value - places[m] * longest[k]) < 1e-9));
  return onLine && new Set(places).size === places.length ? places : undefined;
}

/** Leja's order: each next place is the furthest from those before, so every beginning is a good set of nodes. */
export function sweepOrder(models: readonly Model[], places: readonly number[]): number[] {
  // The highest contrast comes first, as its matrix is compressed with the most care, and serves all the others.
  const contrasts = models.map(conductivitiesOf).map((values) => Math.max(...values) / Math.min(...values));
  const order = [contrasts.indexOf(Math.max(...contrasts))];
  while (order.length < places.length) {
    const distances = places.map((place) => order.reduce((sum, m) => sum + Math.log(Math.abs(place - places[m])), 0));
    order.push(distances.indexOf(Math.max(...distances)));
  }
  return order;
}

function interpolate(nodes: readonly Node[], place: number): Matrix {
  const sum = rowMajor(nodes[0].x.rows, nodes[0].x.columns);
  for (const node of nodes) {
    addTo(
      sum,
      node.x,
      nodes.reduce(
        (weight, other) => (other === node ? weight : (weight * (place - other.place)) / (node.place - other.place)),
        1,
      ),
    );
  }
  return sum;
}

/** Solves runs one after another, each with what the earlier ones left. */
export class ConductivitySweep {
  private prepared: Reusable | undefined;
  private readonly nodes: Node[] = [];

  solve(run: Run, place: number): Solution {
    const solution = rememberSolution(run, () => {
      const guess = run.stages.run("solve", () => this.guessAt(place, run.equations.tolerance));
      const { solution, prepared } = solveRun(run, this.prepared, guess);
      this.prepared = prepared;
      return solution;
    });
    if (solution.iterations !== 0) this.nodes.push({ place, x: solution.x });
    return solution;
  }

  /** The error is taken to be what leaving out the furthest node would change, which overstates it. */
  private guessAt(place: number, tolerance: number): Guess | undefined {
    if (!this.prepared || !SOLVERS[this.prepared.solver].iterates) return undefined;
    const nearest = this.nodes
      .toSorted((a, b) => Math.abs(a.place - place) - Math.abs(b.place - place))
      .slice(0, MAX_NODES);
    const x = interpolate(nearest, place);
    if (nearest.length < 3) return { x, suffices: false };
    const { matrix } = this.prepared;
    const difference = solutionDifference(
      matrix,
      new Int32Array(x.rows).map((_, i) => i),
    );
    const change = difference(scaledFor(matrix, x), scaledFor(matrix, interpolate(nearest.slice(0, -1), place)));
    return { x, suffices: change < 2 * iterationTolerance(tolerance) };
  }
}
