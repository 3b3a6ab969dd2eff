// The service's drafts, as windows call on them. sessions.e2e.test.ts has the windows themselves.
import { mkdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, onTestFinished, test, vi } from "vitest";
import type { StudyFile } from "../../core/study/schema/index.js";
import { Drafts } from "../../host/service/drafts.js";
import { revisionOf } from "../../host/service/wire.js";
import { scratchFolder } from "../support/run.js";
import { connect, draftsIn, refused, serve } from "./client.js";

const at = (time: number): StudyFile => ({ version: 1, head: "template", analysis: { time } });
const [a, b, c] = [1, 2, 3].map(() => crypto.randomUUID());
let folder: string;
const times = () =>
  draftsIn(folder)
    .map(({ study }) => study.analysis!.time)
    .sort();

beforeEach(() => {
  folder = scratchFolder();
  vi.stubEnv("HEADFIELD_DATA", join(folder, "data"));
  onTestFinished(() => void vi.unstubAllEnvs());
});

test("a window that has not seen the latest revision can neither replace nor discard it", async () => {
  const [first, second, third] = [new Drafts(), new Drafts(), new Drafts()];
  await first.keep({ id: a, writer: a, seen: { [a]: 1 }, study: at(1) });
  await first.leave();
  const [listed] = (await third.list()).free;
  await second.keep({ id: a, writer: b, seen: { ...revisionOf(listed), [b]: 1 }, study: at(2) });
  await second.leave();
  expect(times()).toEqual([2]);

  await expect(third.drop({ id: a, seen: revisionOf(listed) })).rejects.toThrow(/changed in another window/);
  // Its second change is on its way before it hears where the first went.
  for (const count of [1, 2])
    expect(
      await third.keep({ id: a, writer: c, seen: { ...revisionOf(listed), [c]: count }, study: at(2 + count) }),
    ).toBe(c);
  expect(times()).toEqual([2, 4]);
  await third.drop({ id: a, writer: c, seen: { [c]: 3 } });
  expect(times()).toEqual([2]);
});

test("a draft that is open is neither offered nor discarded, until its window is gone or silent", async () => {
  const [open, other, again] = [new Drafts(), new Drafts(), new Drafts()];
  await open.keep({ id: a, writer: a, seen: { [a]: 1 }, study: at(1) });
  expect(await other.list()).toMatchObject({ free: [], elsewhere: [{ id: a }] });
  await expect(other.drop({ id: a, seen: { [a]: 1 } })).rejects.toThrow(/open in another window/);

  // The same window through a new connection, whose old one is noticed to be dead only later.
  expect(await again.keep({ id: a, writer: a, seen: { [a]: 2 }, study: at(2) })).toBe(a);
  await open.renew();
  await open.leave();
  expect((await other.list()).free).toEqual([]);

  utimesSync(join(folder, "data", "holds", a), 0, 0);
  expect((await other.list()).free).toHaveLength(1);
  await again.renew();
  expect((await other.list()).free).toEqual([]);
});

test("two services with one folder respect each other's windows, and a killed one holds nothing", async () => {
  const [one, two] = [await serve(folder), await serve(folder)];
  const [first, second] = [await connect(one.url), await connect(two.url)];
  await first.call("keepDraft", { id: a, writer: a, seen: { [a]: 1 }, study: at(1) });
  expect((await second.call("start", {})).drafts).toEqual([]);
  await expect(second.call("dropDraft", { id: a, seen: { [a]: 1 } })).rejects.toMatchObject(refused(/open in another/));
  one.child.kill("SIGKILL");
  await one.finished;
  expect((await second.call("start", {})).drafts).toMatchObject([{ study: at(1) }]);
});

test("a draft of version 0.1 is offered whole, continued in its place, and discarded", async () => {
  const released = {
    id: a,
    path: "/p/study.json",
    stamp: "1 2",
    study: { ...at(1), display: { page: 5 } },
    changed: 7,
  };
  mkdirSync(join(folder, "data", "drafts"), { recursive: true });
  for (const id of [a, b])
    writeFileSync(join(folder, "data", "drafts", `${id}.json`), JSON.stringify({ ...released, id }));
  const drafts = new Drafts();
  expect((await drafts.list()).free).toContainEqual(released);
  await drafts.drop({ id: b, seen: revisionOf({}) });
  expect(await drafts.keep({ id: a, writer: c, seen: { ...revisionOf({}), [c]: 1 }, study: at(2) })).toBe(a);
  expect(times()).toEqual([2]);
});
