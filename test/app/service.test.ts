import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { WebSocket } from "ws";
import type { StudyFile } from "../../core/study/schema/index.js";
import { quietTask } from "../../core/task.js";
import { pathsOf } from "../../host/service/study-paths.js";
import { decodeReply, encodeReply } from "../../host/service/wire.js";
import { memo } from "../../host/service/worker/memo.js";
import { trackedTask } from "../../host/service/worker/tracked-task.js";
import { headfield, scratchFolder } from "../support/run.js";
import { connect, refused, serve } from "./client.js";

async function ask(url: URL, path: string, headers: Record<string, string> = {}, method = "GET") {
  const [response] = await once(
    request({ host: url.hostname, port: url.port, path, headers, method }).end(),
    "response",
  );
  response.resume();
  return response;
}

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
});

test("replies carry any typed arrays and text unchanged", async () => {
  const array = fc.oneof(fc.float32Array(), fc.float64Array(), fc.uint8Array(), fc.uint32Array());
  await fc.assert(
    fc.property(fc.array(fc.tuple(fc.string({ unit: "grapheme" }), array)), (parts) => {
      const reply = { id: 1, result: parts.map(([text, values]) => ({ text, values: values.subarray(1) })) };
      expect(decodeReply(encodeReply(reply).buffer as ArrayBuffer)).toEqual(reply);
    }),
  );
});
