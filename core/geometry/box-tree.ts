const LEAF_SIZE = 4;
/** Past this depth nodes are halved by count, which bounds the depth whatever the geometry. */
const SPATIAL_DEPTH = 48;
export const MAX_DEPTH = SPATIAL_DEPTH + 32;

/** A hierarchy of axis-aligned boxes. Node 0 is the root. */
export interface BoxTree {
  /** Low x, y, z and high x, y, z of each node. */
  readonly boxes: Float64Array;
  /** A leaf's first slot in `order`, or an inner node's first child. The second child follows the first. */
  readonly first: Int32Array;
  /** The number of items in a leaf, and −1 for an inner node. */
  readonly count: Int32Array;
  /** The item in each slot. */
  readonly order: Int32Array;
}

/** Writes the box around the items in some slots. */
function enclose(
  items: Float64Array,
  order: Int32Array,
  start: number,
  end: number,
  boxes: Float64Array,
  at: number,
): void {
  for (let axis = 0; axis < 3; axis++) {
    let low = items[6 * order[start] + axis];
    let high = low;
    for (let slot = start; slot < end; slot++) {
      const item = 6 * order[slot] + axis;
      if (items[item] < low) low = items[item];
      if (items[item + 3] > high) high = items[item + 3];
    }
    boxes[at + axis] = low;
    boxes[at + axis + 3] = high;
  }
}

/** Brings the items whose centres lie before the middle of a box's longest side to the front, and says where they end. */
function partition(
  items: Float64Array,
  order: Int32Array,
  start: number,
  end: number,
  boxes: Float64Array,
  at: number,
): number {
  let axis = boxes[at + 4] - boxes[at + 1] > boxes[at + 3] - boxes[at] ? 1 : 0;
  if (boxes[at + 5] - boxes[at + 2] > boxes[at + axis + 3] - boxes[at + axis]) axis = 2;
  const twiceMiddle = boxes[at + axis] + boxes[at + axis + 3];
  let split = start;
  for (let slot = start; slot < end; slot++) {
    const item = order[slot];
    if (items[6 * item + axis] + items[6 * item + axis + 3] >= twiceMiddle) continue;
    order[slot] = order[split];
    order[split++] = item;
  }
  return split;
}

/** `items` holds a box for each item, laid out as `BoxTree.boxes`. */
export function buildBoxTree(items: Float64Array): BoxTree {
  const size = items.length / 6;
  const order = new Int32Array(size).map((_, i) => i);
  const boxes = new Float64Array(6 * (2 * size + 1));
  const first = new Int32Array(2 * size + 1);
  const count = new Int32Array(2 * size + 1);
  let nodes = 1;
  const build = (node: number, start: number, end: number, depth: number): void => {
    enclose(items, order, start, end, boxes, 6 * node);
    first[node] = start;
    count[node] = end - start;
    if (end - start <= LEAF_SIZE) return;
    let split = partition(items, order, start, end, boxes, 6 * node);
    if (split === start || split === end || depth >= SPATIAL_DEPTH) split = (start + end) >> 1;
    const child = nodes;
    nodes += 2;
    first[node] = child;
    count[node] = -1;
    build(child, start, split, depth + 1);
    build(child + 1, split, end, depth + 1);
  };
  build(0, 0, size, 0);
  return { boxes: boxes.slice(0, 6 * nodes), first: first.slice(0, nodes), count: count.slice(0, nodes), order };
}

export function squaredDistanceToBox(boxes: Float64Array, box: number, x: number, y: number, z: number): number {
  const at = 6 * box;
  // t + |t| is twice the positive part of t, with no branch to mispredict.
  const lowX = boxes[at] - x;
  const lowY = boxes[at + 1] - y;
  const lowZ = boxes[at + 2] - z;
  const highX = x - boxes[at + 3];
  const highY = y - boxes[at + 4];
  const highZ = z - boxes[at + 5];
  const dx = lowX + Math.abs(lowX) + (highX + Math.abs(highX));
  const dy = lowY + Math.abs(lowY) + (highY + Math.abs(highY));
  const dz = lowZ + Math.abs(lowZ) + (highZ + Math.abs(highZ));
  return (dx * dx + dy * dy + dz * dz) / 4;
}

function overlap(boxes: Float64Array, a: number, b: number): boolean {
  for (let axis = 0; axis < 3; axis++)
    if (boxes[6 * a + axis] > boxes[6 * b + axis + 3] || boxes[6 * b + axis] > boxes[6 * a + axis + 3]) return false;
  return true;
}

/** Visits each pair of items whose boxes touch, once, until `visit` returns true. */
export function eachOverlap(tree: BoxTree, items: Float64Array, visit: (a: number, b: number) => unknown): void {
  const { boxes, first, count, order } = tree;
  const descend = (a: number, b: number): boolean => {
    if (a !== b && !overlap(boxes, a, b)) return false;
    if (count[a] < 0) {
      const child = first[a];
      if (a === b) return descend(child, child) || descend(child + 1, child + 1) || descend(child, child + 1);
      return descend(b, child) || descend(b, child + 1);
    }
    if (count[b] < 0) return descend(a, first[b]) || descend(a, first[b] + 1);
    for (let i = first[a]; i < first[a] + count[a]; i++)
      for (let j = a === b ? i + 1 : first[b]; j < first[b] + count[b]; j++)
        if (overlap(items, order[i], order[j]) && visit(order[i], order[j]) === true) return true;
    return false;
  };
  descend(0, 0);
}
