import { describe, expect, test } from "vitest";
import { structValue, textValue } from "../../core/formats/mat/value.js";
import { eeglab, mff, NAMES, scalar } from "./fixtures.js";
import { openFrom } from "./helpers.js";

describe("fiducials come in the frame of the positions", () => {
  const located = (labels: string, [X, Y, Z]: number[], more = {}) => ({
    labels: textValue(labels),
    ...{ X: scalar(X), Y: scalar(Y), Z: scalar(Z), ...more },
  });
  const near = (point: number[]) => point.map((value) => expect.closeTo(value, 9));
  const expected = { nasion: near([0, 0.1, 0]), lpa: near([-0.08, 0, 0]) };

  test.each([
    [
      ["Nz", "LPA"],
      ["", ""],
    ],
    [
      ["E130", "E131"],
      ["Nasion", "Left periauricular point"],
    ],
  ])("from EEGLAB's nodatchans %j", async (labels, descriptions) => {
    const points = [
      [100, 0, 0],
      [0, 80, 0],
    ].map((point, i) => located(labels[i], point, { description: textValue(descriptions[i]) }));
    const set = eeglab({
      chanlocs: structValue(...NAMES.map((name) => located(name, [0, 0, 90]))),
      chaninfo: structValue({ nodatchans: structValue(...points) }),
    });
    expect((await openFrom({ "a.set": set })).fiducials).toEqual(expected);
  });

  test("from an MFF's coordinates", async () => {
    const sensors = [
      ["", 0, 0, 0, 9],
      ["Nasion", 2, 0, 10, 0],
      ["Left periauricular point", 2, -8, 0, 0],
    ].map(
      ([name, type, x, y, z], i) =>
        `<sensor><name>${name}</name><number>${i + 1}</number><type>${type}</type><x>${x}</x><y>${y}</y><z>${z}</z></sensor>`,
    );
    const contents = mff({ "a.mff/coordinates.xml": `<coordinates>${sensors.join("")}</coordinates>` });
    expect((await openFrom(contents)).fiducials).toEqual(expected);
  });
});
