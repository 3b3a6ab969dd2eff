import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { WebSocket } from "ws";
import type { StudyFile } from "../../core/study/schema/index.js";
import { quietTask } from "../../core/task.js";
import { pathsOf } from "../../host/service/study-paths.js";
import type { Adoption } from "../../host/service/views.js";
import { decodeReply, encodeReply } from "../../host/service/wire.js";
import { memo } from "../../host/service/worker/memo.js";
import { trackedTask } from "../../host/service/worker/tracked-task.js";
import { changedHead } from "../../renderer/screens/head/edits.js";
import { writeLongEdf } from "../../testbed/edf.js";
import { sharedPath } from "../../testbed/machine.js";
import { noShared } from "../support/needs.js";
import { headfield, scratchFolder } from "../support/run.js";
import { connect, serve, writeSmallStudy } from "./client.js";

async function ask(url: URL, path: string, headers: Record<string, string> = {}, method = "GET") {
  const [response] = await once(
    request({ host: url.hostname, port: url.port, path, headers, method }).end(),
    "response",
  );
  response.resume();
  return response;
}

const refused = (cause: RegExp) => ({ kind: "input", problems: [{ cause: expect.stringMatching(cause) }] });

describe("the service's guard", () => {
  test("admits only its own page, with this launch's token, on loopback", async () => {
    const folder = scratchFolder();
    const { url, child, finished } = await serve(folder);
    const { search } = url;
    expect(url.hostname).toBe("127.0.0.1");
    expect((await serve(folder)).url.search).not.toBe(search);
    const page = await ask(url, `/${search}`);
    expect(page.statusCode).toBe(200);
    expect(page.headers["content-security-policy"]).toMatch(/^default-src 'none'; script-src 'self';/);
    expect(page.headers["content-security-policy"]).not.toMatch(/unsafe/);
    expect((await ask(url, `/${search}`, { host: "localhost:9000" })).statusCode, "through a tunnel").toBe(200);

    const strangers: [string, Record<string, string>][] = [
      ["", {}],
      ["?token=", {}],
      [`?token=${"0".repeat(48)}`, {}],
      [`?token=${"%C3%A9".repeat(48)}`, {}],
      [search, { origin: "https://elsewhere.example" }],
      [search, { origin: "http://127.0.0.1:1" }],
      [search, { origin: "null" }],
      [search, { host: "elsewhere.example", origin: "http://elsewhere.example" }],
      [search, { host: "127.0.0.1.elsewhere.example" }],
    ];
    for (const [query, headers] of strangers) {
      const name = JSON.stringify([query, headers]);
      for (const [method, path] of [
        ["GET", "/"],
        ["GET", "/app.js"],
        ["PUT", "/dropped"],
      ])
        expect((await ask(url, path + query, headers, method)).statusCode, name).toBe(403);
      const [error] = await once(new WebSocket(`ws://${url.host}/calls${query}`, { headers }), "error");
      expect(error.message, name).toMatch(/403/);
    }
    expect((await ask(url, `/..%2F..%2Fpackage.json${search}`)).statusCode).toBe(404);
    expect((await ask(url, `/dropped${search}&drop=0123abcd&name=..%2Fout.txt`, {}, "PUT")).statusCode).toBe(400);
    expect(existsSync(join(folder, "data"))).toBe(false);

    const second = await headfield("serve", "--port", url.port);
    expect([second.status, second.stderr]).toEqual([2, expect.stringMatching(/is in use/)]);
    child.kill("SIGINT");
    expect((await finished).status).toBe(0);
  });

  test("validates every call, and goes on after a bad one", async () => {
    const { url } = await serve(scratchFolder());
    const { call, socket } = await connect(url);
    await expect(call("constructor" as "start", {})).rejects.toMatchObject(refused(/no such call/));
    await expect(call("list", { folder: "relative" })).rejects.toMatchObject({ kind: "input" });
    await expect(call("dropDraft", { id: "../recent" })).rejects.toMatchObject({ kind: "input" });
    await expect(
      call("head", { study: { version: 1, head: "template", extra: 1 } as StudyFile }),
    ).rejects.toMatchObject(refused(/extra/));
    socket.send("not JSON");
    expect((await once(socket, "close"))[0]).toBe(1007);
    expect((await (await connect(url)).call("start", {})).recents).toEqual([]);
  });
});

describe("studies", () => {
  test("are saved with every path still leading to its file, and never over an input", async () => {
    const folder = scratchFolder();
    const given: StudyFile = {
      version: 1,
      units: "mm",
      landmarks: "fiducials.tsv",
      mri: "T1.nii",
      cortex: ["lh.pial", "rh.pial"],
      head: {
        surfaces: [{ file: "bem.fif#skin", inside: "scalp", outside: "air" }],
        lesions: [{ file: "cyst.off", filling: "csf" }],
        fibers: { file: "tracts.trk", radius: 1, conductivity: 3, transform: "to-head.txt", reference: "b0.nii" },
        diffusion: { file: "dwi.nii", bval: "dwi.bval", bvec: "dwi.bvec", model: "fibers", tracts: "own.tck" },
      },
      electrodes: { file: "cap.elc", transform: [[1, 0]], implanted: ["A*"] },
      sources: { file: ["left.tsv", "right.tsv"] },
      labels: { file: "aseg.mgz", names: { 1: "a.b" } },
      analysis: { recording: "night.edf", marks: "marks.tsv", noiseCov: "noise-cov.fif", badChannels: ["T7"] },
    };
    writeFileSync(join(folder, "study.json"), JSON.stringify(given));
    const { call } = await connect((await serve(folder)).url);
    const { study, path } = await call("open", { path: folder });
    expect(pathsOf(study).filter((file) => file.startsWith(folder))).toHaveLength(20);
    await call("save", { path, study });
    expect(JSON.parse(readFileSync(path, "utf8"))).toEqual(given);
    const deeper = join(folder, "copies", "other.json");
    await call("save", { path: deeper, study });
    expect(JSON.parse(readFileSync(deeper, "utf8")).mri).toBe("../T1.nii");
    expect((await call("open", { path: deeper })).study).toEqual(study);
    expect((await call("start", {})).recents).toEqual([deeper, path]);
    await expect(call("save", { path: join(folder, "night.edf"), study })).rejects.toMatchObject(
      refused(/is an input/),
    );
  });

  test("keep their made files while a draft needs them, and a damaged draft is passed over", async () => {
    const folder = scratchFolder();
    const bundles = ["needed", "old", "new"].map((name) => join(folder, "data", "files", name));
    for (const bundle of [...bundles, join(folder, "data", "drafts")]) mkdirSync(bundle, { recursive: true });
    for (const bundle of bundles.slice(0, 2)) utimesSync(bundle, 0, 0);
    const draft = {
      id: crypto.randomUUID(),
      changed: 1,
      study: { version: 1, head: "template", mri: join(bundles[0], "T1.nii") },
    };
    writeFileSync(join(folder, "data", "drafts", "sound.json"), JSON.stringify(draft));
    writeFileSync(join(folder, "data", "drafts", "cut.json"), '{"id":');
    const { url, child, finished } = await serve(folder);
    expect((await (await connect(url)).call("start", {})).drafts).toEqual([draft]);
    child.kill("SIGINT");
    await finished;
    expect(readdirSync(join(folder, "data", "files")).sort()).toEqual(["needed", "new"]);
  });
});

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

  test("do not keep what was made from a file that changed meanwhile", async () => {
    const path = join(scratchFolder(), "input.txt");
    writeFileSync(path, "old");
    const sizeOf = memo(
      (file: string) => file,
      async (file, run) => {
        const { length } = await run.files.read(file);
        if (length === 3) writeFileSync(file, "newer");
        return length;
      },
    );
    expect([await sizeOf(path, trackedTask(quietTask)), await sizeOf(path, trackedTask(quietTask))]).toEqual([3, 5]);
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

  test.skipIf(noShared())("recognise what is opened, and make a sound study of it", async () => {
    const { call } = await connect((await serve(scratchFolder())).url);
    const adopt = async (study: StudyFile | undefined, ...names: string[]) =>
      ((await call("adopt", { study, paths: names.map((name) => sharedPath(name)) })) as Adoption).study;
    const files = ["outer_skin.off", "electrodes.tsv", "inner_skull.off", "outer_skull.off"];
    const surfaces = await adopt(undefined, ...files.map((name) => `cases/sample-642/${name}`));
    expect((await call("head", { study: surfaces })).surfaces.map(({ inside }) => inside).sort()).toEqual([
      "brain",
      "scalp",
      "skull",
    ]);
    expect((await call("model", { study: surfaces })).electrodes.length).toBeGreaterThan(50);

    const given = JSON.parse(readFileSync(sharedPath("cases/skull-hole/study.json"), "utf8")).head;
    const patches = await adopt(surfaces, ...given.surfaces.map(({ file }) => `cases/skull-hole/${file}`));
    expect(patches.electrodes, "measured positions go with the patient").toEqual(surfaces.electrodes);
    const unnamed = await call("head", { study: patches });
    expect([unnamed.surfaces.length, unnamed.problems.length]).toEqual([6, 1]);
    const named = patches.head.surfaces.map((surface) => ({
      ...given.surfaces.find(({ file }) => surface.file.endsWith(`/${file}`)),
      file: surface.file,
      units: surface.units,
    }));
    const sound = await call("head", { study: { ...patches, head: changedHead(patches.head, { surfaces: named }) } });
    expect([sound.tissues.length, sound.problems]).toEqual([4, []]);

    // About 2,000 streamlines of 100 mm, which fill 450 cm³ at a radius of 0.85 mm.
    const { radius } = (await adopt(undefined, "data/dti/mni_hcp1065/hcp1065_fifth.tck")).head.fibers;
    expect(radius).toBeGreaterThan(0.5);
    expect(radius).toBeLessThan(1.5);

    const evoked = await adopt(
      undefined,
      "data/recordings/sample/sample_eeg-cov.fif",
      "data/recordings/sample/sample_eeg-ave.fif",
    );
    expect(evoked.analysis).toMatchObject({ condition: "Left Auditory", noiseCov: expect.stringMatching(/cov\.fif$/) });
    await expect(adopt(undefined, "data/recordings/sample/sample_eeg-cov.fif")).rejects.toMatchObject(
      refused(/belongs to a recording/),
    );
    await expect(adopt(undefined, "cases/sample-642/outer_skin.off")).rejects.toMatchObject(
      refused(/at least three surfaces/),
    );
    expect((await adopt(surfaces, "data/dti/tensors_wholebrain/tensor_symmatrix.nii.gz")).head).toHaveProperty(
      "diffusion.file",
    );
  });
});

test("replies carry any typed arrays and text unchanged", () => {
  const array = fc.oneof(fc.float32Array(), fc.float64Array(), fc.uint8Array(), fc.uint32Array());
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.string({ unit: "grapheme" }), array)), (parts) => {
      const reply = { id: 1, result: parts.map(([text, values]) => ({ text, values: values.subarray(1) })) };
      expect(decodeReply(encodeReply(reply).buffer as ArrayBuffer)).toEqual(reply);
    }),
  );
});
