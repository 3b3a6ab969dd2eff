import { excerpt } from "../../words.js";
import { damaged } from "../messages.js";
import { parseNumber } from "../text/number.js";
import { findAll, parseXml, textOf } from "../text/xml.js";
import { FROM_ANGLES, gather, onSphere, type ElectrodeFile } from "./electrode-file.js";
import { areUnknown } from "./rows.js";

/** BrainVision. A radius of 1 marks an ideal sphere, 0 an unknown position, and any other a measurement in mm. */
export async function readBvef(text: string, path: string): Promise<ElectrodeFile> {
  const entries = findAll(await parseXml(text, path), "Electrode").map((electrode) => {
    const name = textOf(electrode, "Name") ?? "";
    const cells = ["Theta", "Phi", "Radius"].map((tag) => textOf(electrode, tag) ?? "");
    const [theta, phi, radius] = areUnknown(cells) ? [0, 0, 0] : cells.map(parseNumber);
    if (Number.isNaN(theta + phi + radius)) throw damaged(path, `${excerpt(name)} lacks a Theta, Phi or Radius.`);
    return { name, theta, phi, radius };
  });
  const ideal = entries.every(({ radius }) => radius <= 1);
  const points = entries.map(({ name, theta, phi, radius }) => ({
    name,
    position: radius <= (ideal ? 0 : 1) ? undefined : onSphere(theta, phi, ideal ? undefined : radius),
  }));
  return gather(path, points, ideal ? FROM_ANGLES : { unit: "mm" });
}
