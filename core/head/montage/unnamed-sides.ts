// Left and right of a cap without standard names.
import { advise } from "../../advice.js";
import { applyAffine, type Affine } from "../../geometry/affine.js";
import { IDENTITY } from "../../geometry/matrix3.js";
import { dot, subtract, type Vec3 } from "../../geometry/vector.js";
import { mean } from "../../math/rows.js";
import { thinned } from "../../math/sampling.js";
import { normalised } from "../../model/names/labels.js";
import { warnWith, type Task } from "../../task.js";
import { headAxes } from "./axes.js";
import { betterPose, type Hand } from "./better-pose.js";
import { GIVE_MENDED_FILE, type Cap, type Wearer } from "./cap.js";

/** The geodesic nets whose numbers run once around the head: from the right of the brow, by the left ear, to the right. */
const NET_SIZES = [64, 128, 256];
/** Fewer points fit a scalp's mirror image better by chance. */
const FEWEST_POINTS = 30;
const MOST_POINTS = 300;
/** The share of the misfit that the mirror image may leave. */
const CLEARLY = 0.85;

function handOfNet(names: readonly string[], points: readonly Vec3[], { landmarks }: Wearer): Hand {
  const numbers = names.map((name) => Number(/^e(\d+)$/.exec(normalised(name))?.[1] ?? 0));
  const size = NET_SIZES.find(
    (size) => numbers.filter(Boolean).length > 0.75 * size && numbers.every((n) => n <= size + 1),
  );
  if (!size || !landmarks) return undefined;
  const { axes, centre } = headAxes(landmarks);
  const shareOnRight = (from: number, to: number): number =>
    mean(
      points
        .filter((_, e) => numbers[e] > from * size && numbers[e] < to * size)
        .map((point) => Number(dot(subtract(point, centre), axes[0]) > 0)),
    );
  const [early, late] = [shareOnRight(0.2, 0.4), shareOnRight(0.65, 0.85)];
  return early > 0.9 && late < 0.1 ? "mirrored" : early < 0.1 && late > 0.9 ? "proper" : undefined;
}

function handOfShape(points: readonly Vec3[], { scalp, landmarks }: Wearer): Hand {
  const [right] = landmarks ? headAxes(landmarks).axes : IDENTITY;
  return points.length < FEWEST_POINTS ? undefined : betterPose(points, scalp, right, CLEARLY).hand;
}

/**
 * Warns of a mirror image, and says whether the sides could be told at all. `affine` places the cap. The scalp's shape
 * tells only on the head that the cap was measured on.
 */
export function checkUnnamedSides(cap: Cap, wearer: Wearer, affine: Affine, onOwnHead: boolean, task: Task): boolean {
  const placed = (points: readonly Vec3[]): Vec3[] => points.map((point) => applyAffine(affine, point));
  const ofNet = handOfNet(cap.names, placed(cap.points), wearer);
  const hand =
    ofNet ??
    (onOwnHead ? handOfShape(placed(thinned([...cap.points, ...cap.headShape], MOST_POINTS)), wearer) : undefined);
  if (hand === "mirrored") {
    const cause = ofNet
      ? "The electrodes are numbered as a geodesic net's, but the other way around the head"
      : "The electrodes' mirror image fits the scalp clearly better than they do";
    warnWith(
      task,
      `${cap.file}: ${cause}, so left and right seem to be swapped.`,
      advise`Check the signs of the file's axes, and its ear points. ${GIVE_MENDED_FILE}`,
    );
  }
  return hand !== undefined;
}
