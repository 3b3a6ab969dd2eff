// The calls that need no computing: folders, studies and drafts.
import { dirname, join, resolve } from "node:path";
import { checkOutputs, nodeFiles, writeAtomically } from "../files.js";
import { VERSION } from "../package.js";
import type { DeskCall, Handlers } from "./calls.js";
import { movedWith, openStudy, relink, saveStudy, standingOf, studyPath } from "./documents.js";
import { Drafts } from "./drafts.js";
import { firstFolder } from "./first-folder.js";
import type { Pages } from "./pages.js";
import { stampOf, stampsOf } from "./stamp.js";
import { pathsOf, withoutPart } from "./study-paths.js";
import { takingTurns } from "./turns.js";
import type { Draft, Folder } from "./views.js";
import { bundleOf, recentStudies, rememberStudy } from "./workspace.js";

async function listFolder(folder: string): Promise<Folder> {
  const names = (await nodeFiles.list(folder)).filter((name) => !name.startsWith("."));
  const entries = await Promise.all(
    names.map(async (name) => {
      const path = join(folder, name);
      return { name, path, isFolder: (await nodeFiles.kind(path)) === "folder" };
    }),
  );
  const { compare } = new Intl.Collator("en", { numeric: true });
  entries.sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || compare(a.name, b.name));
  return { path: folder, parent: dirname(folder), entries };
}

/** What one window has at the desk. */
export interface Desk {
  readonly calls: Handlers<DeskCall>;
  /** Says that the window still answers, or that it is gone. Neither fails. */
  renew(): Promise<void>;
  close(): Promise<void>;
}

/** Drafts and saves first look and then write, so those of all windows take turns. */
const inTurn = takingTurns();

/** Each window has its own, which shows one report at a time. */
export function makeDesk(firstStudy: string | undefined, pages: Pages): Desk {
  let shown: ReturnType<Pages["preview"]> | undefined;
  const drafts = new Drafts();
  const calls: Handlers<DeskCall> = {
    async start() {
      const recents = await recentStudies();
      const folder = await firstFolder(process.cwd(), recents);
      const stamps = await stampsOf(recents);
      const moved = recents.filter((path) => !stamps[path]);
      const { free } = await inTurn(() => drafts.list());
      return { version: VERSION, study: firstStudy, folder, recents, moved, drafts: free };
    },
    list: ({ folder }) => listFolder(resolve(folder)),
    kind: ({ path }) => nodeFiles.kind(path),
    async open({ path: given, movedFrom }) {
      const path = await studyPath(given);
      const stamp = await stampOf(path);
      const study = await openStudy(path);
      if (bundleOf(path)) return { study };
      await inTurn(() => rememberStudy(path, movedFrom));
      const { free, elsewhere } = await inTurn(() => drafts.list());
      const isOfStudy = (draft: Draft): boolean => draft.path !== undefined && [path, movedFrom].includes(draft.path);
      return { path, stamp, study, draft: free.find(isOfStudy), isOpenElsewhere: elsewhere.some(isOfStudy) };
    },
    standing: ({ path, stamp }) => standingOf(path, stamp),
    save: ({ path, study, stamp }) =>
      inTurn(async () => {
        await saveStudy(path, study, stamp);
        await rememberStudy(path);
        return stampOf(path);
      }),
    keepDraft: (draft) => inTurn(() => drafts.keep(draft)),
    dropDraft: (draft) => inTurn(() => drafts.drop(draft)),
    leaveDraft: () => inTurn(() => drafts.leave()),
    stamps: ({ paths }) => stampsOf(paths),
    async existing({ outputs, inputs }) {
      await checkOutputs(outputs, inputs.map(withoutPart));
      const stamps = await stampsOf(outputs);
      return outputs.filter((path) => stamps[path]);
    },
    relink: ({ study, from, to }) => relink(study, from, to),
    remember: ({ path, movedFrom }) => inTurn(async () => void (await rememberStudy(path, movedFrom))),
    async relocate({ path, from, to }) {
      const found = await movedWith(path, from, to);
      return found === undefined ? undefined : { path: found, stamp: await stampOf(found) };
    },
    async preview({ html }) {
      shown?.forget();
      shown = pages.preview(html);
      return shown.address;
    },
    async savePicture({ study, path, png }) {
      await checkOutputs([path], pathsOf(study));
      await writeAtomically(path, Buffer.from(png, "base64"));
    },
  };
  return {
    calls,
    renew: () => inTurn(() => drafts.renew()).catch(() => undefined),
    close: () => inTurn(() => drafts.leave()).catch(() => undefined),
  };
}
