import { zlibSync } from "fflate";
import { InputError } from "../../errors.js";
import type { Mesh } from "../../geometry/mesh.js";
import { excerpt } from "../../words.js";
import { ByteReader, decodeBase64, numberTypeNamed, sizeOf, toRowMajor } from "../binary/bytes.js";
import { inflate, MAX_EXPANDED_BYTES } from "../binary/compression.js";
import { baseName, type Files } from "../files.js";
import { damaged } from "../messages.js";
import { decodeText } from "../text/decode.js";
import { parseNumber } from "../text/number.js";
import { TextReader } from "../text/reader.js";
import { findAll, parseXml, textOf, type XmlNode } from "../text/xml.js";
import { conventionalMm, makeMesh, type MeshFile } from "./mesh-file.js";
import { statedToScanner, SURFACE_RAS } from "./surface-ras.js";

const FRAMES = new Map([
  ["NIFTI_XFORM_SCANNER_ANAT", "scanner RAS"],
  ["NIFTI_XFORM_TALAIRACH", "Talairach"],
  ["NIFTI_XFORM_MNI_152", "MNI"],
]);

async function readRows(array: XmlNode, path: string, files: Files): Promise<Float64Array> {
  const { Dim0, Dim1, DataType = "", Encoding = "", Endian = "", ArrayIndexingOrder = "" } = array.attributes;
  const type = numberTypeNamed(DataType.replace("NIFTI_TYPE_", ""));
  if (!type || !/^\d+$/.test(Dim0 ?? "") || Number(Dim1) !== 3) {
    throw damaged(path, `An array of ${excerpt(`${Dim0} × ${Dim1} ${DataType}`)} is no list of vertices or triangles.`);
  }
  const count = 3 * Number(Dim0);
  const data = textOf(array, "Data") ?? "";
  let values: Float64Array;
  if (/ASCII/i.test(Encoding)) {
    const reader = new TextReader(data, path);
    values = reader.numbers(count);
    reader.end();
  } else {
    let bytes: Uint8Array;
    if (/External|EXTBIN/i.test(Encoding)) {
      const { ExternalFileName = "", ExternalFileOffset } = array.attributes;
      const external = await files.read(files.join(files.folderOf(path), baseName(ExternalFileName)));
      bytes = external.subarray(Number(ExternalFileOffset ?? 0)).subarray(0, count * sizeOf(type));
    } else {
      bytes = decodeBase64(data, path);
      if (/GZ/i.test(Encoding)) bytes = inflate(bytes, path, Math.min(count * sizeOf(type), MAX_EXPANDED_BYTES));
    }
    values = new ByteReader(bytes, path, !/Big/i.test(Endian)).numbers(type, count);
  }
  return /Col/i.test(ArrayIndexingOrder) ? toRowMajor(values, count / 3) : values;
}

/** mris_convert copies the MRI's geometry into the metadata, whether or not it has applied it; the data space tells which. */
function frameOf(points: XmlNode, path: string): Pick<MeshFile, "frame" | "toScanner"> {
  const frame = FRAMES.get(textOf(points, "DataSpace") ?? "");
  const metadata = new Map(findAll(points, "MD").map((entry) => [textOf(entry, "Name"), textOf(entry, "Value")]));
  const triple = (name: string): number[] | undefined => {
    const values = [..."RAS"].map((axis) => parseNumber(metadata.get(`VolGeom${name}_${axis}`) ?? ""));
    return values.some(Number.isNaN) ? undefined : values;
  };
  const centre = triple("C");
  if (frame === "scanner RAS" || !centre) return { frame };
  return { frame: SURFACE_RAS, toScanner: statedToScanner([..."XYZ"].map(triple), centre, path) };
}

export async function readGifti(bytes: Uint8Array, path: string, files: Files): Promise<MeshFile> {
  const arrays = findAll(await parseXml(decodeText(bytes, path), path), "DataArray");
  const [points, triangles] = ["POINTSET", "TRIANGLE"].map((intent) =>
    arrays.find((array) => array.attributes.Intent === `NIFTI_INTENT_${intent}`),
  );
  if (!points || !triangles) {
    throw new InputError({
      file: path,
      cause: `This GIfTI file has no ${points ? "triangles" : "vertices"}; it may hold a map or labels.`,
      remedy: "Name the surface that it belongs to, often a .surf.gii file.",
    });
  }
  const mesh = makeMesh(path, await readRows(points, path, files), await readRows(triangles, path, files));
  return { ...mesh, unit: conventionalMm(mesh), ...frameOf(points, path) };
}

function dataArray(intent: string, values: Float32Array | Int32Array, extra = ""): string {
  const type = values instanceof Float32Array ? "FLOAT32" : "INT32";
  return `<DataArray Intent="NIFTI_INTENT_${intent}" DataType="NIFTI_TYPE_${type}" ArrayIndexingOrder="RowMajorOrder" Dimensionality="2" Dim0="${values.length / 3}" Dim1="3" Encoding="GZipBase64Binary" Endian="LittleEndian" ExternalFileName="" ExternalFileOffset="">
<MetaData/>${extra}
<Data>${zlibSync(new Uint8Array(values.buffer)).toBase64()}</Data>
</DataArray>`;
}

/** The vertices must be in mm, in the world frame of their image. */
export function writeGifti(mesh: Mesh): Uint8Array {
  const frame = `
<CoordinateSystemTransformMatrix>
<DataSpace>NIFTI_XFORM_SCANNER_ANAT</DataSpace>
<TransformedSpace>NIFTI_XFORM_SCANNER_ANAT</TransformedSpace>
<MatrixData>1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1</MatrixData>
</CoordinateSystemTransformMatrix>`;
  return new TextEncoder().encode(`<?xml version="1.0" encoding="UTF-8"?>
<GIFTI Version="1.0" NumberOfDataArrays="2">
<MetaData/>
<LabelTable/>
${dataArray("POINTSET", Float32Array.from(mesh.vertices), frame)}
${dataArray("TRIANGLE", Int32Array.from(mesh.triangles))}
</GIFTI>
`);
}
