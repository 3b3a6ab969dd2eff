/** An even choice of items, few enough to sort or fit quickly. */
export function thinned<T>(items: ArrayLike<T>, most = 30_000): T[] {
  const count = Math.min(items.length, most);
  return Array.from({ length: count }, (_, i) => items[Math.floor((i * items.length) / count)]);
}
