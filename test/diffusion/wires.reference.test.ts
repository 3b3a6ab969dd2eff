import { describe, expect, test } from "vitest";
import { isClosed } from "../../core/head/fibers/polyline.js";
import { maximum } from "../../core/math/statistics.js";
import { sphereHead, THREE_LAYERS } from "../../testbed/heads.js";
import { solved } from "../../testbed/solve.js";
import { lineThrough } from "./fixtures.js";
import { BENT, HEAD, modelOf, ring, wired } from "./wired-head.js";

describe("a fibre", () => {
  test("gives one leadfield from both directions and with every solver", async () => {
    const { gain, errors } = await solved(modelOf(await wired([lineThrough(BENT)])));
    expect(maximum(errors((await solved(modelOf(HEAD))).gain))).toBeGreaterThan(0.05);
    const reversed = modelOf(await wired([lineThrough(BENT.toReversed(), 50)]));
    for (const solver of ["hodlr", "calderon"] as const)
      expect(maximum((await solved(reversed, { solver })).errors(gain))).toBeLessThan(1e-3);
  });

  test("does not notice an interface between equal tissues", async () => {
    const parted = sphereHead([{ radius: 0.04, conductivity: 0.33 }, ...THREE_LAYERS], 2);
    const lines = [
      lineThrough([
        [25, -8, -50],
        [20, 5, 52],
      ]),
      ring(25, -28),
    ];
    const head = await wired(lines, {}, parted);
    expect(head.fibers!.map(({ tissues }) => new Set(tissues).size)).toEqual([2, 2]);
    expect(head.fibers!.filter(({ points }) => isClosed(points))).toHaveLength(1);
    const whole = await solved(modelOf(await wired(lines)));
    const [error, effect] = [(await solved(modelOf(head))).gain, (await solved(modelOf(HEAD))).gain].map((gain) =>
      maximum(whole.errors(gain)),
    );
    expect(error).toBeLessThan(0.01);
    expect(effect).toBeGreaterThan(0.1);
  });
});
