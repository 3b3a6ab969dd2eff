/**
 * MNE's source estimate, big-endian: the first time and the step in ms, the vertices' count and numbers, the count of
 * times, and then each time's values. The `chosen` sources, by default all, are numbered from 0.
 */
export function writeStc(
  { start, step, maps }: { start: number; step: number; maps: readonly Float64Array[] },
  chosen: readonly number[] = [...maps[0].keys()],
): Uint8Array {
  const view = new DataView(new ArrayBuffer(4 * (4 + chosen.length * (1 + maps.length))));
  view.setFloat32(0, 1e3 * start);
  view.setFloat32(4, 1e3 * step);
  let at = 4;
  for (const number of [chosen.length, ...chosen.keys(), maps.length]) view.setUint32((at += 4), number);
  for (const map of maps) for (const source of chosen) view.setFloat32((at += 4), map[source]);
  return new Uint8Array(view.buffer);
}
