import { expect, test } from "vitest";
import { diagonalRows } from "../../core/math/rows.js";
import { sortEpochs } from "../../core/signal/sort-epochs.js";

const RATE = 250;
const OFFSETS = [-0.024, -0.008, 0, 0.012, 0.02];
const ON_THE_MARKS = OFFSETS.map(() => 0);

/**
 * Epochs with a spike in one channel, and a blip a twentieth of its height in another, at these times from their marks.
 * The whitening is that of a background which is a hundred times larger in the spike's channel.
 */
function sorted(spikes: number[], blips: number[]) {
  const bump = (height: number, centre: number) =>
    new Float64Array(RATE).map((_, i) => height * Math.exp(-0.5 * ((i / RATE - 0.4 - centre) / 0.012) ** 2));
  const epochs = spikes.map((spike, k) => {
    const traces = { rateHz: RATE, start: -0.4, rows: [bump(100e-6, spike), bump(5e-6, blips[k])] };
    return { mark: 2 * k, shift: 0, traces, background: traces };
  });
  const whitening = diagonalRows(Float64Array.of(1e4, 1e6));
  const [type] = sortEpochs({ epochs, setAside: [], span: [-0.3, 0.5], maxShift: 0.06 }, whitening);
  return { isLeftAsMarked: type.isLeftAsMarked, shifts: type.epochs.map(({ shift }) => shift) };
}

test("marks that miss their spikes are moved onto them", () => {
  expect(sorted(OFFSETS, OFFSETS)).toEqual({ isLeftAsMarked: false, shifts: OFFSETS });
});

test("marks on their spikes are not moved to a blip beside them, which whitening has magnified", () => {
  expect(sorted(ON_THE_MARKS, OFFSETS)).toEqual({ isLeftAsMarked: true, shifts: ON_THE_MARKS });
});
