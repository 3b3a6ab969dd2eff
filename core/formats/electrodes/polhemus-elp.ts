import { pointAt } from "../../geometry/vector.js";
import { FIDUCIALS } from "../../model/landmarks.js";
import { damaged } from "../messages.js";
import { TextReader } from "../text/reader.js";
import { gather, type ElectrodeEntry, type ElectrodeFile } from "./electrode-file.js";

/** The probe file of Polhemus digitisers (EMSE Locator), in metres: "%F" fiducials, then "%S", "%N" and a position. */
export function readPolhemusElp(text: string, path: string): ElectrodeFile {
  const reader = new TextReader(text, path);
  const fiducials: ElectrodeEntry[] = [];
  const sensors: ElectrodeEntry[] = [];
  let announced = 0;
  let name: string | undefined;
  while (reader.peek() !== undefined) {
    const [first, ...rest] = reader.line();
    const position = (words: string[]): ElectrodeEntry["position"] => {
      if (words.length < 3) throw reader.fail("a position needs three numbers.");
      return pointAt(
        words.map((word) => reader.number(word)),
        0,
      );
    };
    if (first.startsWith("//")) continue;
    if (/^%F$/i.test(first))
      fiducials.push({ name: FIDUCIALS.at(fiducials.length) ?? "", position: position(rest), role: "fiducial" });
    else if (/^%S$/i.test(first)) name = String(sensors.length + 1);
    else if (/^%N$/i.test(first)) name &&= rest.join(" ") || name;
    else if (name !== undefined) {
      sensors.push({ name, position: position([first, ...rest]) });
      name = undefined;
    } else if (sensors.length === 0 && rest.length === 1) announced = reader.number(rest[0]);
  }
  if (announced !== sensors.length)
    throw damaged(path, `${announced} sensors are announced, but ${sensors.length} follow.`);
  return gather(path, [...fiducials, ...sensors], { unit: "m" });
}
