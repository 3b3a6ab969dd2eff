/** Union-find over 0 … size − 1. A set is represented by its least member. */
export class DisjointSets {
  private readonly parent: Int32Array;

  constructor(size: number) {
    this.parent = new Int32Array(size).map((_, i) => i);
  }

  find(member: number): number {
    const { parent } = this;
    let at = member;
    while (parent[at] !== at) at = parent[at] = parent[parent[at]];
    return at;
  }

  /** False if the two were in one set already. */
  join(a: number, b: number): boolean {
    const rootA = this.find(a);
    const rootB = this.find(b);
    this.parent[Math.max(rootA, rootB)] = Math.min(rootA, rootB);
    return rootA !== rootB;
  }

  /** Numbers the sets from 0, in the order of their least members. */
  numbered(): { setOf: Int32Array; count: number } {
    const setOf = new Int32Array(this.parent.length);
    let count = 0;
    for (let i = 0; i < setOf.length; i++) setOf[i] = this.find(i) === i ? count++ : setOf[this.find(i)];
    return { setOf, count };
  }
}
