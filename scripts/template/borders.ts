// The borders of Colin27's lobes, in MNI millimetres. They are model-labelled: read off slices of its T1, to about 2 mm.

/** A broken line through points [u, v], with u ascending. It is level beyond its ends. */
function curve(points: readonly (readonly number[])[]): (u: number) => number {
  return (u) => {
    const next = points.findIndex(([at]) => at > u);
    if (next <= 0) return points[next === 0 ? 0 : points.length - 1][1];
    const [[u0, v0], [u1, v1]] = [points[next - 1], points[next]];
    return v0 + ((v1 - v0) * (u - u0)) / (u1 - u0);
  };
}

/** The same, from pairs written "u:v u:v …". */
function traced(pairs: string): (u: number) => number {
  return curve(pairs.split(" ").map((pair) => pair.split(":").map(Number)));
}

/** A surface through lines traced on parallel slices, which are in ascending order. */
function sheet(slices: readonly [slice: number, pairs: string][]): (slice: number, u: number) => number {
  const lines = slices.map(([at, pairs]) => ({ at, line: traced(pairs) }));
  return (slice, u) => curve(lines.map(({ at, line }) => [at, line(u)]))(slice);
}

/** y, from z and x. Below its end it is carried on through the operculum. */
export const centralSulcus = sheet([
  [10, "-64:-4 -35:-10 35:-9 66:-2"],
  [20, "-64:-1 -55:-5 -35:-11 35:-9 52:-5 66:0"],
  [28, "-62:-2 -57:-6 -52:-9 -35:-14 -12:-36 12:-36 35:-13 48:-5 65:-1"],
  [36, "-62:-4 -52:-5 -46:-9 -39:-14 -30:-19 -12:-36 12:-36 30:-19 41:-15 50:-10 56:-4 62:-1"],
  [44, "-59:-6 -52:-8 -42:-10 -36:-15 -34:-20 -25:-25 -12:-36 12:-36 33:-19 48:-19 55:-15 61:-12"],
  [52, "-54:-9 -44:-9 -42:-20 -33:-22 -25:-28 -12:-36 12:-36 29:-28 38:-23 42:-20 50:-16 56:-13"],
  [60, "-50:-17 -41:-28 -35:-32 -28:-31 -23:-28 -19:-30 -12:-37 12:-37 20:-33 23:-26 28:-26 35:-31 41:-29 50:-17"],
  [68, "-43:-27 -32:-28 -22:-26 -18:-34 -8:-38 6:-38 12:-33 25:-33 30:-29 43:-29"],
  [75, "-32:-26 -22:-25 -17:-33 -12:-38 3:-38 10:-33 18:-30 32:-29"],
]);

/** The top of the temporal lobe: z, from y and x. It follows the Sylvian fissure, and then passes over the hippocampus. */
export const sylvianFissure = sheet([
  [-62, "-40:19 -28:8 28:8 40:19"],
  [-46, "-44:24 -28:6 28:6 44:24"],
  [-38, "-68:24 -46:23 -36:20 -28:9 -8:10 8:9 28:8 38:20 48:25"],
  [-30, "-68:21 -54:17 -44:14 -36:19 -32:2 -14:-2 14:-2 32:0 37:18 50:19 60:22"],
  [-22, "-54:13 -44:15 -37:14 -35:0 -30:-6 -16:-7 16:-7 32:-6 36:3 37:16 46:15 56:16"],
  [-14, "-68:12 -52:10 -44:7 -41:-3 -34:-8 -16:-11 16:-11 34:-8 42:-2 44:8 52:11 68:14"],
  [-6, "-66:8 -54:6 -48:1 -42:-6 -34:-9 -14:-11 14:-11 34:-10 44:-6 49:3 56:8"],
  [2, "-65:4 -55:2 -48:0 -45:-8 -41:-16 -32:-13 14:-12 42:-13 48:-6 52:0 66:5"],
  [10, "-62:-1 -52:-2 -48:-9 -42:-15 -33:-19 -22:-23 24:-21 32:-19 44:-15 49:-8 54:-3 64:-1"],
  [18, "-60:-6 -53:-7 -47:-13 -38:-19 -34:-25 -20:-27 18:-27 30:-25 40:-20 48:-14 54:-7 62:-5"],
  [26, "-60:-10 -48:-14 -38:-21 -24:-27 -15:-30 15:-30 28:-27 40:-21 52:-14 62:-10"],
  [34, "-50:-22 -24:-30 24:-30 50:-22"],
]);

// The rest serve both sides. "Lateral" is the distance from the midline.

/** The insula's outer face: lateral, from y and z. */
export const insularFace = sheet([
  [-28, "0:24"],
  [-22, "-2:28 2:39 10:36 16:37 21:33 24:24"],
  [-14, "-7:30 -3:41 6:43 14:40 21:35 24:24"],
  [-6, "-12:30 -8:42 0:47 7:44 17:36 21:24"],
  [2, "-18:30 -14:41 -7:46 0:47 8:43 15:36 19:24"],
  [10, "-20:26 -17:35 -12:45 -4:48 2:45 8:39 15:34 18:24"],
  [18, "-19:24 -16:33 -12:40 -4:44 2:42 9:36 14:30 17:22"],
  [26, "-11:22 -8:31 -2:39 4:39 11:30 14:22"],
  [31, "0:22"],
]);

/** The claustrum, between the insula and the basal ganglia: lateral, from y. */
export const claustrum = traced("-30:35 -22:31 -14:33 0:34 10:30 18:26 26:24");

/** The top of the corpus callosum, and the floor of the basal ganglia in front of the temporal lobe: z, from y. */
export const deepTop = traced("-40:14 -37:26 -30:31 -15:31 5:26 18:20 28:14 35:4");
export const deepFloor = traced("-40:14 -36:-40 4:-40 8:-14 18:-10 24:-5 30:-2 35:4");

/** z, from y. In front it turns down around the genu of the corpus callosum. */
export const cingulateSulcus = traced("-52:32 -42:42 -30:48 -10:48 5:45 20:39 35:30 44:18 49:4 50:-4");

/** The edge of the mesial temporal lobe, along the collateral sulcus and the temporal horn: lateral, from y and z. */
export const collateralSulcus = sheet([
  [-38, "-16:22 -9:33 -5:38 8:30"],
  [-30, "-22:27 -15:33 -11:40 -4:38 2:28"],
  [-22, "-30:26 -21:32 -17:40 -10:40 -4:28"],
  [-14, "-36:28 -27:32 -23:40 -13:39 -6:28"],
  [-6, "-42:27 -32:31 -27:38 -14:37 -7:30"],
  [2, "-45:23 -35:28 -28:34 -15:36"],
  [8, "-40:20 -30:26 -20:29"],
]);

/** z, from y and lateral. */
export const inferiorTemporalSulcus = sheet([
  [-70, "0:-3"],
  [-54, "0:-5"],
  [-46, "48:-7 66:-9"],
  [-38, "48:-11 68:-13"],
  [-30, "50:-12 68:-15"],
  [-22, "50:-15 68:-18"],
  [-14, "50:-20 66:-24"],
  [-6, "48:-23 62:-29"],
  [2, "45:-28 58:-33"],
]);

/**
 * The front of the occipital lobe: y, from z and lateral. It follows the parieto-occipital fissure, and on the side
 * the customary line from there to the preoccipital notch.
 */
export const occipitalFront = sheet([
  [-20, "15:-45 28:-60 40:-66 60:-68"],
  [-8, "26:-42 34:-62 60:-70"],
  [2, "28:-43 38:-66 60:-72"],
  [15, "5:-59 22:-57 32:-68 60:-73"],
  [30, "5:-70 22:-67 35:-72 55:-78"],
  [45, "5:-81 25:-78 50:-85"],
  [55, "0:-95"],
]);
