import { zlibSync } from "fflate";
import { escapeMarkup } from "../../drawing/markup.js";

/** A functional GIfTI file: for each map, a value at every vertex of a surface that is kept elsewhere. */
export function writeGiftiMaps(maps: readonly { name: string; values: Float64Array }[]): string {
  const arrays = maps.map(({ name, values }) => {
    const data = zlibSync(new Uint8Array(Float32Array.from(values).buffer)).toBase64();
    return `<DataArray Intent="NIFTI_INTENT_NONE" DataType="NIFTI_TYPE_FLOAT32" ArrayIndexingOrder="RowMajorOrder" Dimensionality="1" Dim0="${values.length}" Encoding="GZipBase64Binary" Endian="LittleEndian" ExternalFileName="" ExternalFileOffset="">
<MetaData><MD><Name>Name</Name><Value>${escapeMarkup(name)}</Value></MD></MetaData>
<Data>${data}</Data>
</DataArray>`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>
<GIFTI Version="1.0" NumberOfDataArrays="${maps.length}">
<MetaData/>
<LabelTable/>
${arrays.join("\n")}
</GIFTI>
`;
}
