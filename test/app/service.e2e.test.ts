import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { StudyFile } from "../../core/study/schema/index.js";
import { writeLongEdf } from "../../testbed/edf.js";
import { scratchFolder } from "../support/run.js";
import { connect, serve, writeSmallStudy } from "./client.js";

describe("workers", () => {
  test("stop when cancelled, keep their warnings for a result that is reused, and see a changed file", async () => {
    const folder = scratchFolder();
    const { call } = await connect((await serve(folder)).url);
    const slow: StudyFile = { version: 1, head: "template" };
    await expect(call("leadfield", { study: slow }, (_, cancel) => cancel())).rejects.toMatchObject({
      kind: "cancelled",
    });

    const analysis = { recording: "spikes.edf", events: ["spike"], uncertainty: false };
    const { study } = await call("open", { path: writeSmallStudy(folder, {}, { analysis }) });
    const heard: string[][] = [[], []];
    const hear = (into: string[]) => (news: object) => "warning" in news && into.push(String(news.warning));
    const { result } = await call("sources", { study }, hear(heard[0]));
    await call("sources", { study }, hear(heard[1]));
    expect(result.peak.side).toBe("left");
    expect(heard[0]).toContainEqual(expect.stringMatching(/only 8 events/));
    expect(heard[1]).toEqual(heard[0]);
    writeFileSync(join(folder, "spikes.edf"), "no longer a recording");
    await expect(call("sources", { study })).rejects.toMatchObject({ kind: "input" });
  });

  test("page through a day of 256 channels, with no spike lost between pixels", async () => {
    const folder = scratchFolder();
    const [recording, rateHz, second] = [join(folder, "day.edf"), 1000, 86_000];
    const names = Array.from({ length: 256 }, (_, i) => `E${i + 1}`);
    const spike = names.map((_, channel) =>
      new Float64Array(rateHz).map((_, i) => (channel === 7 && i === 501 ? -200e-6 : 0)),
    );
    writeLongEdf(recording, {
      names,
      rateHz,
      seconds: 86_400,
      marks: [],
      record: (at) => (at === second ? spike : undefined),
    });
    const { call } = await connect((await serve(folder)).url);
    const asked = { analysis: { recording }, start: second - 5, seconds: 10, columns: 800, filter: {}, bad: [] };
    const { traces } = await call("page", { ...asked, montage: "recorded" });
    expect(traces.map(({ values }) => values.length)).toEqual(names.map(() => 1600));
    const { values } = traces[7];
    expect(1e6 * Math.min(...values)).toBeCloseTo(-200, 0);
    expect((10 * values.indexOf(Math.min(...values))) / values.length).toBeCloseTo(5.5, 1);
  });
});
