import { deflateSync, gzipSync } from "node:zlib";
import { BLOCK, TAG } from "../../core/formats/fif/codes.js";
import { block, encodeFif, intTag, matrixTag } from "../../core/formats/fif/write.js";
import { matrixValue, structValue, textValue } from "../../core/formats/mat/value.js";
import { writeMat } from "../../core/formats/mat/write.js";
import { floatTag } from "../support/fif.js";
import type { Content } from "./support.js";

/** One tetrahedron, written out in every format. Its numbers are exact in single precision. */
export const VERTICES = [
  [0, 0, 0.5],
  [64, 0, 0],
  [0, -48.25, 0],
  [1, 2, 80],
];
export const FACES = [
  [0, 1, 2],
  [0, 3, 1],
  [0, 2, 3],
  [1, 3, 2],
];
const [xyz, abc] = [VERTICES.flat(), FACES.flat()];
const fromOne = FACES.map((face) => face.map((vertex) => vertex + 1));

const ARRAYS = {
  u1: Uint8Array,
  i2: Int16Array,
  i4: Int32Array,
  i8: BigInt64Array,
  f4: Float32Array,
  f8: Float64Array,
};
export function pack(type: keyof typeof ARRAYS, values: number[], order: "little" | "big" = "little") {
  const bytes = Buffer.from(
    type === "i8" ? BigInt64Array.from(values, BigInt).buffer : new ARRAYS[type](values).buffer,
  );
  return order === "little" ? bytes : type[1] === "8" ? bytes.swap64() : bytes.swap32();
}
export const join = (...parts: Content[]) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const lines = (rows: number[][], before: (at: number) => string = () => "", after = "") =>
  rows.map((row, at) => `${before(at)}${row.join(" ")}${after}\n`).join("");
const numbered = (at: number) => `${at + 1} `;

export const freeSurfer = (...footer: Content[]) =>
  join(
    Buffer.of(255, 255, 254),
    "created by a test\n\n",
    pack("i4", [4, 4], "big"),
    pack("f4", xyz, "big"),
    pack("i4", abc, "big"),
    ...footer,
  );

const giftiArray = (intent: string, type: string, attributes: string, data: string, extra = "") =>
  `<DataArray Intent="NIFTI_INTENT_${intent}" DataType="NIFTI_TYPE_${type}" Dim0="4" Dim1="3" ${attributes}>${extra}<Data>${data}</Data></DataArray>\n`;
const asciiTriangles = giftiArray("TRIANGLE", "INT32", 'Encoding="ASCII"', lines(FACES));
export const gifti = (attributes: string, data: string, extra = "") =>
  `<?xml version="1.0"?>\n<GIFTI Version="1.0">\n${giftiArray("POINTSET", "FLOAT32", attributes, data, extra)}${asciiTriangles}</GIFTI>\n`;
const byColumn = [0, 1, 2].flatMap((axis) => VERTICES.map((vertex) => vertex[axis]));

const plyHeader = (format: string) =>
  `ply\nformat ${format} 1.0\ncomment a test\nelement vertex 4\nproperty float quality\nproperty float x\nproperty float y\nproperty float z\nelement face 4\nproperty list uchar int vertex_indices\nend_header\n`;
const binaryPly = (order: "little" | "big") =>
  join(
    plyHeader(`binary_${order}_endian`),
    ...VERTICES.map((vertex) => pack("f4", [9, ...vertex], order)),
    ...FACES.flatMap((face) => [pack("u1", [3]), pack("i4", face, order)]),
  );

const vtkHeader = (version: string, encoding: string, dataset = "POLYDATA") =>
  `# vtk DataFile Version ${version}\na test\n${encoding}\nDATASET ${dataset}\nPOINTS 4 float\n`;

const vtpArrays = [pack("f4", xyz), pack("i4", abc), pack("i4", [3, 6, 9, 12])];
function vtp(attributes: string, [points, connectivity, offsets]: string[], ...appended: Content[]) {
  return join(
    `<VTKFile type="PolyData" ${attributes}>\n<PolyData><Piece>\n<Points><DataArray type="Float32" ${points}</DataArray></Points>\n`,
    `<Polys><DataArray type="Int32" Name="connectivity" ${connectivity}</DataArray>\n<DataArray type="Int32" Name="offsets" ${offsets}</DataArray></Polys>\n</Piece></PolyData>\n`,
    ...appended,
    "</VTKFile>\n",
  );
}
const compressedBlock = (data: Buffer) => {
  const packed = deflateSync(data);
  return `format="binary">${pack("i8", [1, 32768, data.length, packed.length]).toString("base64")}${packed.toString("base64")}`;
};

export const bemSurface = (id: number, conductivity: number) =>
  block(
    BLOCK.bemSurface,
    intTag(TAG.bemSurfaceId, id),
    floatTag(TAG.bemConductivity, conductivity),
    matrixTag(TAG.bemVertices, xyz, 3),
    matrixTag(TAG.bemTriangles, fromOne.flat(), 3, "int32"),
  );

export const TEXT_MESHES: Record<string, string> = {
  "plain.off": `OFF\n4 4 0\n${lines(VERTICES)}${lines(FACES, () => "3 ")}`,
  "colour.OFF": `# a comment\nCOFF 4 4 6\n${lines(VERTICES, undefined, " 255 0 0 255")}${lines(FACES, () => "3 ", " 1 0 0 # red")}`,
  "openmeeg.tri": `- 4\n${lines(VERTICES, undefined, " 0 0 1")}- 4 4 4\n${lines(FACES)}`,
  "numbered.tri": `4\n${lines(VERTICES, numbered)}4\n${lines(fromOne, numbered)}`,
  "bare.tri": `4\n${lines(VERTICES)}4\n${lines(fromOne)}`,
  "lh.white.asc": `#!ascii version of lh.white\n4 4\n${lines(VERTICES, undefined, " 0")}${lines(FACES, undefined, " 0")}`,
  "text.stl": `solid a\n${FACES.map(
    (face) =>
      `facet normal 0 0 0\nouter loop\n${lines(
        face.map((v) => VERTICES[v]),
        () => "vertex ",
      )}endloop\nendfacet\n`,
  ).join("")}endsolid a\n`,
  "text.ply": `${plyHeader("ascii")}${lines(VERTICES, () => "9 ")}${lines(FACES, () => "3 ")}`,
  "mesh.obj": `o head\n${lines(VERTICES, () => "v ")}vn 0 0 1\nf 1//1 2//1 3//1\nf -4 -1 -3\nf 1/1 3/1 4/1\nf 2 4 3\n`,
  "text.vtk": `${vtkHeader("3.0", "ASCII")}${lines(VERTICES)}POLYGONS 4 16\n${lines(FACES, () => "3 ")}POINT_DATA 4\n`,
  "five.vtk": `${vtkHeader("5.1", "ASCII")}${lines(VERTICES)}POLYGONS 5 12\nOFFSETS vtktypeint64\n0 3 6 9 12\nCONNECTIVITY vtktypeint64\n${lines(FACES)}`,
  "grid.vtk": `${vtkHeader("2.0", "ASCII", "UNSTRUCTURED_GRID")}${lines(VERTICES)}CELLS 5 19\n2 0 1\n${lines(FACES, () => "3 ")}CELL_TYPES 5\n3 5 5 5 5\n`,
  "text.vtp": vtp(
    "",
    [xyz, abc, [3, 6, 9, 12]].map((values) => `format="ascii">${values.join(" ")}`),
  ).toString(),
  "zlib.vtp": vtp('header_type="UInt64" compressor="vtkZLibDataCompressor"', vtpArrays.map(compressedBlock)).toString(),
  "text.gii": gifti('Encoding="ASCII"', lines(VERTICES)),
  "columns.gii": gifti(
    'Encoding="Base64Binary" Endian="BigEndian" ArrayIndexingOrder="ColumnMajorOrder"',
    pack("f4", byColumn, "big").toString("base64"),
  ),
  "zlib.gii": gifti('Encoding="GZipBase64Binary"', deflateSync(pack("f4", xyz)).toString("base64")),
  "skin.bnd": `NumberPositions= 4\nUnitPosition mm\nPositions\n${lines(VERTICES)}NumberPolygons= 4\nPolygons\n${lines(FACES)}`,
  "surface.msh": `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n${lines(VERTICES, numbered)}$EndNodes\n$Elements\n4\n${lines(fromOne, (at) => `${at + 1} 2 2 1005 1 `)}$EndElements\n`,
};

export const BINARY_MESHES: Record<string, Uint8Array> = {
  "lh.smoothwm": freeSurfer(),
  "binary.stl": join(
    "solid, though binary".padEnd(80),
    pack("i4", [4]),
    ...FACES.flatMap((face) => [pack("f4", [0, 0, 0, ...face.flatMap((v) => VERTICES[v])]), "\0\0"]),
  ),
  "little.ply": binaryPly("little"),
  "big.ply": binaryPly("big"),
  "binary.vtk": join(
    vtkHeader("4.2", "BINARY"),
    pack("f4", xyz, "big"),
    "\nPOLYGONS 4 16\n",
    pack(
      "i4",
      FACES.flatMap((face) => [3, ...face]),
      "big",
    ),
    "\n",
  ),
  "raw.vtp": vtp(
    "",
    [0, 52, 104].map((offset) => `format="appended" offset="${offset}">`),
    '<AppendedData encoding="raw">\n_',
    ...vtpArrays.flatMap((data) => [pack("i4", [data.length]), data]),
    "\n</AppendedData>",
  ),
  "mesh.mz3": join("MZ", pack("i2", [3]), pack("i4", [4, 4, 0, ...abc]), pack("f4", xyz)),
  "packed.off.gz": gzipSync(TEXT_MESHES["plain.off"]),
  "head.fif": encodeFif([block(BLOCK.bem, bemSurface(4, 0.3))]),
  "tess_head.mat": writeMat({
    Comment: textValue("head"),
    Vertices: matrixValue(xyz, 3),
    Faces: matrixValue(fromOne.flat(), 3),
  }),
  "fieldtrip.mat": writeMat({
    vol: structValue({
      unit: textValue("cm"),
      bnd: structValue({ pos: matrixValue(xyz, 3), tri: matrixValue(fromOne.flat(), 3) }),
    }),
  }),
};

/** Two tetrahedra on nodes with sparse numbers: one of "white matter" (7), and one with tag 9 and a tensor. */
const NODES = [...VERTICES, [70, 70, 70]];
const NODE_TAGS = [10, 20, 30, 5000, 40];
const ELEMENTS = [
  [3, 10, 20, 30, 5000],
  [8, 20, 30, 5000, 40],
];
export const TENSOR = [1, 0.5, 0, 0.5, 2, 0, 0, 0, 3];
const NAMES = '$PhysicalNames\n2\n3 7 "white matter"\n2 9 "skin"\n$EndPhysicalNames\n';

function gmsh(version: "2.2" | "4.1", binary?: "little" | "big") {
  const put = (type: "i4" | "i8" | "f8", ...values: number[]) =>
    binary ? pack(type, values, binary) : `${values.join(" ")}\n`;
  const section = (name: string, ...parts: Content[]) =>
    join(`$${name}\n`, ...parts, `${binary ? "\n" : ""}$End${name}\n`);
  const geometry =
    version === "2.2"
      ? [
          section("Nodes", "5\n", ...NODES.flatMap((node, at) => [put("i4", NODE_TAGS[at]), put("f8", ...node)])),
          section(
            "Elements",
            "2\n",
            ...ELEMENTS.map(([id, ...nodes], at) =>
              put("i4", ...(binary ? [4, 1, 2, id] : [id, 4, 2]), 7 + 2 * at, at + 1, ...nodes),
            ),
          ),
        ]
      : [
          section(
            "Entities",
            put("i8", 0, 0, 0, 2),
            ...[0, 1].flatMap((at) => [
              put("i4", at + 1),
              put("f8", 0, 0, 0, 1, 1, 1),
              put("i8", 1),
              put("i4", 7 + 2 * at),
              put("i8", 0),
            ]),
          ),
          section(
            "Nodes",
            put("i8", 1, 5, 10, 5000),
            put("i4", 3, 1, 0),
            put("i8", 5, ...NODE_TAGS),
            put("f8", ...NODES.flat()),
          ),
          section(
            "Elements",
            put("i8", 2, 2, 3, 8),
            ...ELEMENTS.flatMap((element, at) => [put("i4", 3, at + 1, 4), put("i8", 1, ...element)]),
          ),
        ];
  return join(
    section("MeshFormat", `${version} ${binary ? 1 : 0} 8\n`, binary ? put("i4", 1) : ""),
    NAMES,
    ...geometry,
    section("ElementData", '1\n"magnE"\n1\n0.0\n3\n0\n1\n1\n', put("i4", 8), put("f8", 0.25)),
    section("ElementData", '1\n"conductivity"\n1\n0.0\n3\n0\n9\n1\n', put("i4", 8), put("f8", ...TENSOR)),
  );
}

export const TETRAHEDRA: Record<string, Buffer> = {
  "2-text.msh": gmsh("2.2"),
  "2-little.msh": gmsh("2.2", "little"),
  "2-big.msh": gmsh("2.2", "big"),
  "4-text.msh": gmsh("4.1"),
  "4-little.msh": gmsh("4.1", "little"),
};

/** Two half-spaces of a brain that meet along a cut, inside a scalp. Only the description matters here. */
export const GEOM = `# Domain Description 1.1
Meshes 4
Mesh cut: "plain.off"
Mesh north: "bare.tri"
Mesh south: "numbered.tri"
Mesh skin: "mesh.obj"

Interfaces 3
Interface North: +north +cut
Interface South: +south -cut
Interface Skin: skin

Domains 4
Domain Outside: +Skin
Domain NORTH: -North
Domain SOUTH: -South
Domain SCALP: -Skin +North +South
`;
export const COND = "# Properties Description 1.0 (Conductivities)\n\nOutside 0.0\nNORTH 1\nSOUTH 0.5\nSCALP 0.33\n";
