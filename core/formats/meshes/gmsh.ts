import { InputError } from "../../errors.js";
import { withoutUnusedVertices } from "../../geometry/weld.js";
import { excerpt } from "../../words.js";
import { gunzipIfNeeded } from "../binary/compression.js";
import { damaged } from "../messages.js";
import { makeMesh, type MeshFile } from "./mesh-file.js";
import { MixedReader } from "./mixed-reader.js";

/** In the file's own numbers. */
export interface GmshFile {
  readonly version: string;
  readonly vertices: Float64Array;
  /** Four zero-based vertex numbers each. Higher-order elements give their corners. */
  readonly tetrahedra: Uint32Array;
  /** The physical tag of each tetrahedron, or its volume's number in a file without physical groups. */
  readonly tags: Int32Array;
  /** The names of the volumes' tags. */
  readonly names: Map<number, string>;
  /** Nine row-major entries for each tetrahedron; NaN where it has none. */
  readonly tensors?: Float64Array;
  /** The triangles of each tag. */
  readonly surfaces: ReadonlyMap<string, readonly number[]>;
}

/** The dimension and the number of nodes of element types 1 to 31, from Gmsh's manual. */
const DIMENSIONS = [..."1223333122333302333222222111333"].map(Number);
// prettier-ignore
const NODE_COUNTS = [2, 3, 4, 4, 8, 6, 5, 3, 6, 9, 10, 27, 18, 14, 1, 8, 20, 15, 13, 9, 10, 12, 15, 15, 21, 4, 5, 6, 20, 35, 56];
const TETRAHEDRA = [4, 11, 29, 30, 31];
const TRIANGLES = [2, 9, 20, 21, 22, 23, 24, 25];

class GmshParser {
  version = "";
  readonly coordinates: number[] = [];
  readonly corners: number[] = [];
  readonly tags: number[] = [];
  /** The geometrical volume of each tetrahedron. */
  readonly entities: number[] = [];
  readonly triangles = new Map<number, number[]>();
  /** By dimension, then by tag. */
  readonly names = [0, 1, 2, 3].map(() => new Map<number, string>());
  tensors?: Float64Array;
  private readonly physicalOfEntity = [0, 1, 2, 3].map(() => new Map<number, number>());
  private readonly nodeIndex = new NumberIndex();
  private readonly tetrahedronIndex = new NumberIndex();
  private sizeType: "u4" | "u8" = "u8";

  constructor(private readonly reader: MixedReader) {
    for (let line = reader.nextLine(); line !== undefined; line = reader.nextLine()) {
      if (!line.startsWith("$")) throw reader.fail(`${excerpt(line)} stands where a section should begin.`);
      const section = line.slice(1);
      if (section === "MeshFormat") this.readFormat();
      else if (!this.version && section !== "Comments")
        throw this.refusal("This is not a Gmsh mesh of version 2 or 4.1.");
      else if (section === "PhysicalNames") this.readNames();
      else if (section === "Entities") this.readEntities();
      else if (section === "Nodes") this.readNodes();
      else if (section === "Elements") this.readElements();
      else if (section === "PartitionedEntities") throw this.refusal("The mesh is partitioned.");
      else if (section !== "ElementData" || !this.readTensors()) reader.skipTo(`$End${section}`);
      if (reader.nextLine() !== `$End${section}`)
        throw reader.fail(`${excerpt(line)} does not end where its counts say.`);
    }
  }

  private refusal(cause: string): InputError {
    const remedy =
      "Save it as one mesh of tetrahedra, in format 2.2 or 4.1: `gmsh in.msh -save -format msh41 -o out.msh`.";
    return new InputError({ file: this.reader.path, cause, remedy });
  }

  private int(): number {
    return this.reader.number("i4");
  }

  private size(): number {
    return this.reader.number(this.sizeType);
  }

  private readFormat(): void {
    const [version, binary, size] = this.reader.line().split(/\s+/);
    if (!/^(2(\.\d)?|4\.1)$/.test(version))
      throw this.refusal(`The mesh is in version ${excerpt(version)} of Gmsh's format.`);
    this.version = version;
    this.sizeType = size === "4" ? "u4" : "u8";
    this.reader.binary = binary === "1";
    if (this.reader.binary && this.int() !== 1) this.reader.littleEndian = false;
  }

  private readNames(): void {
    for (let left = this.reader.countLine(); left > 0; left--) {
      const match = /^([0-3])\s+(\d+)\s+"(.*)"$/.exec(this.reader.line());
      if (!match) throw this.reader.fail("a physical name cannot be read.");
      this.names[Number(match[1])].set(Number(match[2]), match[3]);
    }
  }

  private readEntities(): void {
    const { reader } = this;
    reader.numbers(this.sizeType, 4).forEach((count, dimension) => {
      for (let entity = 0; entity < count; entity++) {
        const tag = this.int();
        reader.numbers("f8", dimension === 0 ? 3 : 6);
        const physical = reader.numbers("i4", this.size());
        if (physical.length > 1 && dimension === 3) throw this.refusal(`Volume ${tag} is in several physical groups.`);
        if (physical.length > 0) this.physicalOfEntity[dimension].set(tag, Math.abs(physical[0]));
        if (dimension > 0) reader.numbers("i4", this.size());
      }
    });
  }

  private readNodes(): void {
    const { reader, coordinates } = this;
    const addNode = (tag: number): void => {
      this.nodeIndex.set(tag, coordinates.length / 3);
      coordinates.push(reader.number("f8"), reader.number("f8"), reader.number("f8"));
    };
    if (this.version !== "4.1") {
      for (let left = reader.countLine(); left > 0; left--) addNode(this.int());
      return;
    }
    for (let [blocks] = reader.numbers(this.sizeType, 4); blocks > 0; blocks--) {
      const [dimension, , parametric] = reader.numbers("i4", 3);
      for (const tag of reader.numbers(this.sizeType, this.size())) {
        addNode(tag);
        if (parametric) reader.numbers("f8", dimension);
      }
    }
  }

  private readElement(id: number, type: number, tag: number, entity: number): void {
    const count = NODE_COUNTS[type - 1] as number | undefined;
    const isTetrahedron = TETRAHEDRA.includes(type);
    if (count === undefined || (DIMENSIONS[type - 1] === 3 && !isTetrahedron)) {
      throw this.refusal(`Element ${id} is of type ${type}, which is no tetrahedron.`);
    }
    let into: number[] | undefined;
    if (isTetrahedron) {
      this.tetrahedronIndex.set(id, this.tags.push(tag) - 1);
      this.entities.push(entity);
      into = this.corners;
    } else if (TRIANGLES.includes(type)) {
      this.triangles.set(tag, (into = this.triangles.get(tag) ?? []));
    }
    for (let corner = 0; corner < count; corner++) {
      const node = this.version === "4.1" ? this.size() : this.int();
      const index = this.nodeIndex.get(node);
      if (index === undefined) throw this.reader.fail(`element ${id} names node ${node}, which does not exist.`);
      if (corner < (isTetrahedron ? 4 : 3)) into?.push(index);
    }
  }

  private readElements(): void {
    const { reader } = this;
    if (this.version === "4.1") {
      for (let [blocks] = reader.numbers(this.sizeType, 4); blocks > 0; blocks--) {
        const [dimension, entity, type] = reader.numbers("i4", 3);
        const tag = this.physicalOfEntity.at(dimension)?.get(entity) ?? 0;
        for (let left = this.size(); left > 0; left--) this.readElement(this.size(), type, tag, entity);
      }
      return;
    }
    for (let left = reader.countLine(); left > 0;) {
      // A binary file gives the type once for a run of elements.
      const run = reader.binary ? reader.numbers("i4", 3) : undefined;
      for (let inRun = run?.[1] ?? 1; inRun > 0; inRun--, left--) {
        const id = this.int();
        const type = run?.[0] ?? this.int();
        const tags = reader.numbers("i4", run?.[2] ?? this.int());
        this.readElement(id, type, tags.at(0) ?? 0, tags.at(1) ?? 0);
      }
    }
  }

  /** False if the section holds something other than tensors. */
  private readTensors(): boolean {
    const { reader } = this;
    const [labels, , integers] = [0, 1, 2].map(() => {
      const lines: string[] = [];
      for (let left = reader.countLine(); left > 0; left--) lines.push(reader.line());
      return lines;
    });
    if (Number(integers[1]) !== 9) return false;
    if (this.tensors) throw this.refusal(`There is a second field of tensors, ${excerpt(labels[0] ?? "")}.`);
    this.tensors = new Float64Array(9 * this.tags.length).fill(NaN);
    for (let left = Number(integers[2]); left > 0; left--) {
      const index = this.tetrahedronIndex.get(this.int());
      const tensor = reader.numbers("f8", 9);
      if (index !== undefined) this.tensors.set(tensor, 9 * index);
    }
    return true;
  }
}

/** A map from whole numbers, which unlike a `Map` can hold more than 2²⁴ of them. */
class NumberIndex {
  private readonly dense: number[] = [];
  private readonly sparse = new Map<number, number>();

  set(key: number, value: number): void {
    if (key >= 0 && key < this.dense.length + 1000) this.dense[key] = value;
    else this.sparse.set(key, value);
  }

  get(key: number): number | undefined {
    return this.dense[key] ?? this.sparse.get(key);
  }
}

/** Gmsh's .msh, versions 2 and 4.1, as text or binary. */
export function readGmsh(bytes: Uint8Array, path: string): GmshFile {
  const parsed = new GmshParser(new MixedReader(gunzipIfNeeded(bytes, path), path));
  if (parsed.tags.length + parsed.triangles.size === 0) throw damaged(path, "The mesh has no tetrahedra or triangles.");
  return {
    version: parsed.version,
    vertices: makeMesh(path, parsed.coordinates, []).vertices,
    tetrahedra: Uint32Array.from(parsed.corners),
    tags: Int32Array.from(parsed.tags.some((tag) => tag !== 0) ? parsed.tags : parsed.entities),
    names: parsed.names[3],
    tensors: parsed.tensors?.length === 9 * parsed.tags.length ? parsed.tensors : undefined,
    surfaces: new Map(
      [...parsed.triangles].map(([tag, corners]) => [parsed.names[2].get(tag) ?? String(tag), corners]),
    ),
  };
}

/** The tagged triangles of a .msh file, each tag as one surface. */
export function readGmshSurfaces(bytes: Uint8Array, path: string): MeshFile[] {
  const { vertices, surfaces } = readGmsh(bytes, path);
  if (surfaces.size === 0 || surfaces.size > 1000) {
    throw new InputError({
      file: path,
      cause: `The mesh has ${surfaces.size} tagged surfaces.`,
      remedy: "To use its tetrahedra, give the whole file as the head.",
    });
  }
  return [...surfaces].map(([name, corners]) => ({
    name,
    ...withoutUnusedVertices({ vertices, triangles: Uint32Array.from(corners) }),
  }));
}
