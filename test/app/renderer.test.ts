// The renderer's arithmetic, without a browser.
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { advise, by, withoutSettings } from "../../core/advice.js";
import { IDENTITY, type Matrix3 } from "../../core/geometry/matrix3.js";
import { scale } from "../../core/geometry/vector.js";
import { drawSideLetters, facing, makeCamera, SIDES, viewpointInWords } from "../../renderer/drawing/camera.js";
import type { Pen } from "../../renderer/drawing/canvas.js";
import { wrapped } from "../../renderer/drawing/snapshot.js";
import { changedHead } from "../../renderer/screens/head/edits.js";
import { clockTime, describeProblem, parseClockTime } from "../../renderer/words.js";

describe("left and right", () => {
  const extent = { centre: [0, 0, 0], radius: 0.1 } as const;
  /** The patient's right, front and top. */
  const FRAMES: Record<string, Matrix3> = {
    "an MRI's": IDENTITY,
    "Brainstorm's, with x to the nose and y to the left": [
      [0, -1, 0],
      [1, 0, 0],
      [0, 0, 1],
    ],
  };

  test.each(Object.entries(FRAMES))(
    "are drawn on the side of their letters, from any angle, in %s frame",
    async (_, rows) => {
      const axes = { rows, known: true };
      const leftEar = scale(rows[0], -0.08);
      await fc.assert(
        fc.property(fc.integer({ min: -360, max: 360 }), fc.integer({ min: -90, max: 90 }), (azimuth, elevation) => {
          const camera = makeCamera({ azimuth, elevation, zoom: 1 }, axes, extent, { width: 200, height: 200 });
          const letters: Record<string, number> = {};
          const pen = {
            save() {},
            restore() {},
            strokeText() {},
            fillText: (text: string, x: number) => (letters[text] = x),
          };
          Object.assign(globalThis, { innerWidth: 1280 });
          drawSideLetters(pen as unknown as Pen, camera, axes);
          const [x] = camera.project(leftEar);
          if ("L" in letters) expect(Math.abs(x - letters.L)).toBeLessThan(Math.abs(x - letters.R));
          else expect(Object.keys(letters).sort()).toEqual(["A", "P"]);
        }),
      );
      const camera = makeCamera(facing(leftEar, axes, extent), axes, extent, { width: 200, height: 200 });
      expect(viewpointInWords(camera, axes)).toBe("seen from the left");
      expect(camera.project(scale(rows[1], 0.08))[0], "from the left, the nose points left").toBeLessThan(100);
    },
  );

  test("are not claimed for a head that does not show them", () => {
    const axes = { rows: IDENTITY, known: false };
    expect(viewpointInWords(makeCamera(SIDES.Left, axes, extent, { width: 1, height: 1 }), axes)).toMatch(/not known/);
  });
});

test("a time is read as it is written", async () => {
  await fc.assert(
    fc.property(fc.integer({ min: -1e6, max: 2e8 }), (milliseconds) => {
      expect(parseClockTime(clockTime(milliseconds / 1e3, 3))).toBeCloseTo(milliseconds / 1e3, 6);
    }),
  );
  expect(["1:02:03", "90", " 1:30,5", "", "1:", "noon"].map(parseClockTime)).toEqual([3723, 90, 90.5, NaN, NaN, NaN]);
});

test("a head's conductivities follow the tissues that it names, and a file's own are left alone", () => {
  const wall = { file: "wall.off", inside: "?", outside: "?" };
  const named = changedHead({ surfaces: [wall] }, { surfaces: [{ ...wall, inside: "Skull", outside: "air" }] });
  expect(named.tissues).toEqual({ Skull: 0.011 });
  expect(changedHead(named, { surfaces: [{ ...wall, inside: "csf" }] }).tissues).toEqual({ csf: 1.79 });

  const ball = { center: [0, 0, 0] as [number, number, number], diameter: 10 };
  const own = { geom: "head.geom", tissues: { CSF: 1.5 }, lesions: [{ ...ball, filling: "CSF" }] };
  const refilled = changedHead(own, { lesions: [{ ...ball, filling: "cavity" }] });
  expect(refilled.tissues).toEqual({ CSF: 1.5, cavity: 1.79 });
  expect(changedHead(refilled, { lesions: undefined }).tissues).toEqual({ CSF: 1.5 });
});

test("a problem names a file by its last part, and a remedy is a flag for the command line and an action for the window", () => {
  const remedy = advise`Resample it${by("repair")}, or read it in cm${by("electrodes.units", "cm")}, or retag it${by("head.tetrahedra.tags")}.`;
  expect(remedy.remedy).toBe(
    'Resample it (`headfield repair`), or read it in cm ("units": "cm" in the study\'s "electrodes"), or retag it ("tags" in the study\'s "tetrahedra").',
  );
  expect(
    withoutSettings(
      `At (1, 2) mm ("T7") ${remedy.remedy} ${advise`Or${by("format", "mne")}${by("landmarks")}.`.remedy}`,
    ),
  ).toBe('At (1, 2) mm ("T7") Resample it, or read it in cm, or retag it. Or.');
  expect(describeProblem({ file: "/data/a b/skull.off", cause: "It crosses /data/brain.off.", ...remedy })).toEqual({
    text: "skull.off: It crosses brain.off. Resample it, or read it in cm, or retag it (in the study's file only).",
    actions: [by("repair"), by("electrodes.units", "cm"), by("head.tetrahedra.tags")],
  });
});

test("a caption is broken into lines that fit, and loses nothing", async () => {
  await fc.assert(
    fc.property(
      fc.array(fc.stringMatching(/^[a-z(),−0-9]{1,40}$/)),
      fc.integer({ min: 5, max: 60 }),
      (words, width) => {
        const lines = wrapped(words.join(" "), (line) => line.length <= width);
        expect(lines.filter((line) => line.length > width)).toEqual([]);
        expect(lines.join("").replaceAll(" ", "")).toBe(words.join(""));
      },
    ),
  );
});
