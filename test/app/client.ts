import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { writeEdf } from "../../core/formats/recordings/edf/writer.js";
import { scale } from "../../core/geometry/vector.js";
import { seededRandom } from "../../core/math/sampling.js";
import type { Mark } from "../../core/model/recording.js";
import { addSpikes } from "../../core/signal/simulate.js";
import type { Answer, Argument, Call } from "../../host/service/calls.js";
import type { Draft } from "../../host/service/views.js";
import { decodeReply, isProgress, type Failure, type Progress, type Reply } from "../../host/service/wire.js";
import { CAP_32, dipoleField, sphereBackground, sphereCap } from "../../testbed/eeg.js";
import { THREE_LAYERS, writeSphereStudy } from "../../testbed/heads.js";
import { startHeadfield } from "../support/run.js";

/** `headfield serve`, with its drafts and recent studies in `folder`. It ends with the test. */
export async function serve(folder: string, ...args: string[]) {
  const { child, finished } = startHeadfield(["serve", ...args], { HEADFIELD_DATA: join(folder, "data") });
  onTestFinished(async () => void (child.kill(), await finished));
  const failed = finished.then(({ stderr }) => [`It did not start: ${stderr}`]);
  const [line] = await Promise.race([once(child.stdout, "data"), failed]);
  return { url: new URL(String(line).trim()), child, finished };
}

/** Kills a service as a crash would. Gives the way to start another on its port. */
export async function crash({ url, child, finished }: Awaited<ReturnType<typeof serve>>) {
  child.kill("SIGKILL");
  await finished;
  return (folder: string, ...args: string[]) => serve(folder, ...args, "--port", url.port);
}

export const readJson = (path: string) => JSON.parse(readFileSync(path, "utf8"));

/** Those of a service whose data are in `folder`, the latest first. */
export function draftsIn(folder: string): Draft[] {
  const drafts = join(folder, "data", "drafts");
  const names = existsSync(drafts) ? readdirSync(drafts).filter((name) => name.endsWith(".json")) : [];
  return names.map((name) => readJson(join(drafts, name))).sort((a, b) => b.changed - a.changed);
}

/** The process of one of a service's lanes. Linux only. */
export function workerOf(service: { child: { pid?: number } }, lane: string) {
  const read = (pid: string, name: string) => {
    try {
      return readFileSync(`/proc/${pid}/${name}`, "utf8");
    } catch {
      return "";
    }
  };
  const pid = readdirSync("/proc").find(
    (pid) =>
      read(pid, "status").includes(`\nPPid:\t${service.child.pid}\n`) && read(pid, "cmdline").endsWith(`\0${lane}\0`),
  );
  if (!pid) throw new Error(`The service has no ${lane} worker.`);
  return Number(pid);
}

/** What a window does, without a window. A failure is thrown. */
export async function connect(url: URL) {
  const socket = new WebSocket(`ws://${url.host}/calls${url.search}`, { origin: url.origin });
  socket.binaryType = "arraybuffer";
  await once(socket, "open");
  const listeners = new Map<number, (reply: Reply) => void>();
  socket.on("message", (data) => {
    const reply = decodeReply(data as ArrayBuffer);
    listeners.get(reply.id)!(reply);
  });
  function call<Name extends Call>(
    name: Name,
    argument: Argument<Name>,
    hear?: (news: Progress, cancel: () => void) => void,
  ) {
    const id = listeners.size;
    return new Promise<Answer<Name>>((resolve, reject: (failure: Failure) => void) => {
      listeners.set(id, (reply) => {
        if ("failure" in reply) reject(reply.failure);
        else if (isProgress(reply)) hear?.(reply, () => socket.send(JSON.stringify({ id, cancel: true })));
        else resolve(reply.result as Answer<Name>);
      });
      socket.send(JSON.stringify({ id, name, argument }));
    });
  }
  return { socket, call };
}

export const SPIKE_TIMES = Array.from({ length: 12 }, (_, i) => 2 + 2 * i);

/** Spikes from the left of a sphere. The first eight are marked. `names` may differ from the electrodes' own, and one may be `flat`. With `pop`, only that channel has them. */
export function writeSpikes(path: string, { label = "spike", names = CAP_32, flat = "", pop = "", strength = 1 } = {}) {
  const cap = sphereCap(CAP_32);
  const rows = sphereBackground(cap, 28, 256);
  const field = pop
    ? Float64Array.from(names, (name) => (name === pop ? -1e-4 : 0))
    : dipoleField(cap, [-0.05, 0.01, 0.02], scale([500e-9, 0, -100e-9], strength));
  const marks = addSpikes(rows, 256, { field, times: SPIKE_TIMES, label, jitter: 0 }, seededRandom(1));
  rows[names.indexOf(flat)]?.fill(0);
  writeFileSync(path, writeEdf(names, rows, 256, marks.slice(0, 8)));
  return path;
}

/** Spikes from the left at even seconds and from the right at odd ones. The first eight of each are marked. */
export function writeTwoTypes(path: string, { mainsHz = 0, more = [] as Mark[] } = {}) {
  const cap = sphereCap(CAP_32);
  const rows = sphereBackground(cap, 28, 256);
  const marks = [-1, 1].flatMap((side) => {
    const field = dipoleField(cap, [0.05 * side, 0.01, 0.02], [-500e-9 * side, 0, -100e-9]);
    const train = { field, times: SPIKE_TIMES.map((time) => time + Number(side > 0)), jitter: 0 };
    return addSpikes(rows, 256, { ...train, label: side < 0 ? "spike L" : "spike R" }, seededRandom(2 + side)).slice(
      0,
      8,
    );
  });
  rows.forEach((row, e) =>
    row.forEach((_, i) => (row[i] += 1e-5 * (e % 5) * Math.sin((2 * Math.PI * mainsHz * i) / 256))),
  );
  writeFileSync(path, writeEdf(CAP_32, rows, 256, [...marks, ...more]));
  return path;
}

/** A head that is solved in a moment, with a recording. */
export function writeSmallStudy(folder: string, recording: Parameters<typeof writeSpikes>[1] = {}, changes = {}) {
  mkdirSync(folder, { recursive: true });
  writeSpikes(join(folder, "spikes.edf"), recording);
  return writeSphereStudy(folder, THREE_LAYERS, 2, 8, Float64Array.of(0, 0, 0), {
    electrodes: { montage: "10-20" },
    sources: { grid: 12, margin: 15 },
    landmarks: { nasion: [0, 92, -38], lpa: [-92, 0, -38], rpa: [92, 0, -38], inion: [0, -92, -38] },
    analysis: { recording: "spikes.edf" },
    ...changes,
  });
}

export const refused = (cause: RegExp) => ({ kind: "input", problems: [{ cause: expect.stringMatching(cause) }] });
