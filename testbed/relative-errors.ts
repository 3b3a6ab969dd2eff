/** For each source, |a − b| / |b| over its three columns. Both are laid out as `Leadfield.gain`. */
export function relativeErrors(a: Float64Array, b: Float64Array, sourceCount: number): Float64Array {
  if (a.length !== b.length)
    throw new RangeError(`Leadfields of ${a.length} and ${b.length} entries cannot be compared.`);
  const difference = new Float64Array(sourceCount);
  const size = new Float64Array(sourceCount);
  for (let i = 0; i < b.length; i++) {
    const source = Math.floor(i / 3) % sourceCount;
    difference[source] += (a[i] - b[i]) ** 2;
    size[source] += b[i] ** 2;
  }
  return difference.map((square, source) => Math.sqrt(square / size[source]));
}
