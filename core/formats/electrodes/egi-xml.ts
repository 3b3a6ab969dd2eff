import { damaged } from "../messages.js";
import { parseNumber } from "../text/number.js";
import { findAll, parseXml, textOf } from "../text/xml.js";
import { gather, type ElectrodeFile, type Point } from "./electrode-file.js";

const SENSOR_TYPE = { reference: "1", fiducial: "2" };

/** The coordinates.xml of an EGI .mff folder, in cm. */
export async function readEgiXml(text: string, path: string): Promise<ElectrodeFile> {
  const points = findAll(await parseXml(text, path), "sensor").map((sensor): Point => {
    const [number, type, name = ""] = ["number", "type", "name"].map((tag) => textOf(sensor, tag));
    const [x, y, z] = [..."xyz"].map((tag) => parseNumber(textOf(sensor, tag) ?? ""));
    if (Number.isNaN(x + y + z)) throw damaged(path, `Sensor ${parseNumber(number ?? "")} lacks a coordinate.`);
    if (type === SENSOR_TYPE.fiducial)
      return { name: name.replace(/ peri.*/i, ""), position: [x, y, z], role: "fiducial" };
    return { name: type === SENSOR_TYPE.reference ? "VREF" : `E${number}`, position: [x, y, z] };
  });
  return gather(path, points, { unit: "cm" });
}
