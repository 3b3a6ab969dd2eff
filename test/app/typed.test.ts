// What is typed into a field or a dialog is taken as it is meant, or else refused.
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readNumber } from "../../renderer/numbers.js";
import { completedPath, LEADFIELDS, OUTPUTS } from "../../renderer/output-names.js";

describe("a number", () => {
  test("is read with either decimal mark, or asked about, and never read as another", async () => {
    await fc.assert(
      fc.property(fc.integer({ min: -1e7, max: 1e7 }), fc.integer({ min: 0, max: 6 }), (whole, digits) => {
        const text = (whole / 10 ** digits).toFixed(digits);
        expect(readNumber(text)).toBe(Number(text));
        const read = readNumber(` ${text.replace(".", ",").replace("-", "−")} `);
        const couldBeThousands = digits === 3 && Math.abs(whole) >= 1e3 && Math.abs(whole) < 1e6;
        expect(read).toEqual(couldBeThousands ? { complaint: expect.stringMatching(/whichever/) } : Number(text));
      }),
    );
  });

  test("may have its unit, an exponent or wide digits, and its bounds settle a doubt", () => {
    expect([readNumber("12,5 mm", {}, "mm"), readNumber("1,1e-2"), readNumber(",5"), readNumber("０．３")]).toEqual([
      12.5, 0.011, 0.5, 0.3,
    ]);
    expect([readNumber("12,500", { max: 150 }), readNumber("10,000", { min: 200, isWhole: true })]).toEqual([
      12.5, 10000,
    ]);
  });

  test.each(["", "1 5", "1.2.3", "1,2,3", "1.000,5", "0x10", "Infinity", "1e999", "3 cm", "two"])(
    "is not %j",
    (text) => {
      expect(readNumber(text, {}, "mm")).toEqual({ complaint: "Give a number." });
    },
  );

  test("that is out of bounds is told the bounds, and 0 passes only where it means something", () => {
    expect(readNumber("0", { above: 0 })).toEqual({ complaint: "Give a number above 0." });
    const edge = { min: 0.05, max: 40 - 0.1, zero: "no edge" };
    expect(readNumber("0", edge)).toBe(0);
    expect(readNumber("-1", edge)).toEqual({
      complaint: "Give a number of at least 0.05 and at most 39.9, or 0 for no edge.",
    });
  });
});

describe("a file's name", () => {
  test.each([
    ["Smith J. 2026", OUTPUTS.study, "Smith J. 2026.json"],
    ["Smith J.", OUTPUTS.study, "Smith J.json"],
    ["v1.2", OUTPUTS.report, "v1.2.html"],
    ["A.PNG", OUTPUTS.picture, "A.PNG"],
    ["map.stc", OUTPUTS.map, "map-vl.stc"],
    ["patient", LEADFIELDS.mne, "patient-fwd.fif"],
    ["patient.fif", LEADFIELDS.mne, "patient-fwd.fif"],
    ["patient", LEADFIELDS.brainstorm, "headmodel_patient.mat"],
  ])("%s gets what it lacks", (typed, output, name) => {
    for (const folder of ["/data/a.b/", "C:\\data\\"])
      expect(completedPath(folder + typed, output)).toBe(folder + name);
  });

  test("that is offered needs nothing, and one of another format is refused", () => {
    for (const output of [...Object.values(OUTPUTS), ...Object.values(LEADFIELDS)]) {
      expect(completedPath(`/${output.name}`, output)).toBe(`/${output.name}`);
      for (const name of ["/report.pdf", "/a.JPG", "/night.edf"])
        expect(completedPath(name, output)).toEqual({ complaint: expect.stringContaining(output.endings[0]) });
    }
  });
});
