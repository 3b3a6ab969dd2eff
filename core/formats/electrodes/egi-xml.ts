import { pointAt } from "../../geometry/vector.js";
import { damaged } from "../messages.js";
import { parseNumber } from "../text/number.js";
import { findAll, parseXml, textOf } from "../text/xml.js";
import { gather, type ElectrodeEntry, type ElectrodeFile } from "./electrode-file.js";
import { areUnknown } from "./rows.js";

const SENSOR_TYPE = { reference: "1", fiducial: "2" };

/** The coordinates.xml of an EGI .mff folder, in cm. */
export async function readEgiXml(text: string, path: string): Promise<ElectrodeFile> {
  const points = findAll(await parseXml(text, path), "sensor").map((sensor): ElectrodeEntry => {
    const [number, type, name = ""] = ["number", "type", "name"].map((tag) => textOf(sensor, tag));
    const cells = [..."xyz"].map((tag) => textOf(sensor, tag) ?? "");
    const position = areUnknown(cells) ? undefined : pointAt(cells.map(parseNumber), 0);
    if (position?.some(Number.isNaN)) throw damaged(path, `Sensor ${parseNumber(number ?? "")} lacks a coordinate.`);
    if (type === SENSOR_TYPE.fiducial) return { name, position, role: "fiducial" };
    return { name: type === SENSOR_TYPE.reference ? "VREF" : `E${number}`, position };
  });
  return gather(path, points, { unit: "cm" });
}
