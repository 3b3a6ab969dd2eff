// The calls that need no computing: folders, studies and drafts.
import { dirname, join, resolve } from "node:path";
import { checkOutputs, nodeFiles, writeAtomically } from "../files.js";
import { VERSION } from "../package.js";
import type { DeskCall, Handlers } from "./calls.js";
import { openStudy, relink, saveStudy, studyPath } from "./documents.js";
import { firstFolder } from "./first-folder.js";
import type { Pages } from "./pages.js";
import { stampOf, stampsOf } from "./stamp.js";
import { pathsOf } from "./study-paths.js";
import type { Folder } from "./views.js";
import { bundleOf, drafts, dropDraft, keepDraft, recentStudies, rememberStudy } from "./workspace.js";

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

/** Each window has its own, which shows one report at a time. */
export function makeDesk(firstStudy: string | undefined, pages: Pages): Handlers<DeskCall> {
  let shown: ReturnType<Pages["preview"]> | undefined;
  return {
    async start() {
      const recents = await recentStudies();
      const folder = await firstFolder(process.cwd(), recents);
      return { version: VERSION, study: firstStudy, folder, recents, drafts: await drafts() };
    },
    list: ({ folder }) => listFolder(resolve(folder)),
    kind: ({ path }) => nodeFiles.kind(path),
    async open({ path: given }) {
      const path = await studyPath(given);
      const stamp = await stampOf(path);
      const study = await openStudy(path);
      if (bundleOf(path)) return { study };
      await rememberStudy(path);
      return { path, stamp, study, draft: (await drafts()).find((draft) => draft.path === path) };
    },
    async save({ path, study }) {
      await saveStudy(path, study);
      await rememberStudy(path);
      return stampOf(path);
    },
    keepDraft,
    dropDraft,
    stamps: ({ paths }) => stampsOf(paths),
    relink: ({ study, from, to }) => relink(study, from, to),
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
}
