// Unsaved work, which the service keeps on the disk. No window can replace or drop a revision that it has not seen, nor a
// draft that another window has open, even through another service.
import { randomUUID } from "node:crypto";
import { stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import { InputError } from "../../core/errors.js";
import { studySchema } from "../../core/study/schema/index.js";
import { writeAtomically } from "../files.js";
import { isAlive, remove } from "../held.js";
import type { Argument } from "./calls.js";
import type { Draft } from "./views.js";
import { revisionOf, type Revisions } from "./wire.js";
import { inWorkspace, namesIn, privateFolder, readKept } from "./workspace.js";

/** A window renews its hold this often, for as long as it answers. */
export const RENEWAL_MS = 10_000;
/** So a hold ends by itself behind a dead tunnel, or when another program has a dead service's process number. */
const HOLD_MS = 3 * RENEWAL_MS;

const draftSchema = z.object({
  id: z.uuid(),
  path: z.string().optional(),
  stamp: z.string().optional(),
  study: studySchema,
  changed: z.number(),
  writer: z.string().optional(),
  revision: z.int().optional(),
});
const holdSchema = z.object({ pid: z.int().positive(), window: z.string() });

const fileOf = (id: string): string => inWorkspace("drafts", `${id}.json`);
const holdOf = (id: string): string => inWorkspace("holds", id);
const readDraft = (id: string): Promise<Draft | undefined> => readKept(fileOf(id), draftSchema);

/** The latest first. */
export async function allDrafts(): Promise<Draft[]> {
  const names = (await namesIn("drafts")).filter((name) => name.endsWith(".json"));
  const all = await Promise.all(names.map((name) => readKept(inWorkspace("drafts", name), draftSchema)));
  return all.filter((draft) => draft !== undefined).sort((a, b) => b.changed - a.changed);
}

/** Those of a service that was killed. It never fails. */
export async function removeOldHolds(): Promise<void> {
  for (const id of await namesIn("holds")) if (!(await holderOf(id))) await remove(holdOf(id)).catch(() => undefined);
}

/** The window that has a draft open. */
async function holderOf(id: string): Promise<string | undefined> {
  const hold = await readKept(holdOf(id), holdSchema);
  const renewed = (await stat(holdOf(id)).catch(() => undefined))?.mtimeMs ?? 0;
  return hold && Date.now() - renewed < HOLD_MS && isAlive(hold.pid) ? hold.window : undefined;
}

/** A caller that says nothing has seen the drafts that have no revision. */
function hasSeen(draft: Draft, seen: Revisions = revisionOf({})): boolean {
  return Object.entries(revisionOf(draft)).every(([writer, revision]) => seen[writer] >= revision);
}

/** One window's dealings with the drafts. It holds the one that it kept last. All windows' calls must come in turn. */
export class Drafts {
  private readonly window = randomUUID();
  private held?: string;

  /** Those that no window has open, and those that another one has. */
  async list(): Promise<{ free: Draft[]; elsewhere: Draft[] }> {
    const [free, elsewhere]: Draft[][] = [[], []];
    for (const draft of await allDrafts()) {
      const holder = await holderOf(draft.id);
      if (holder !== this.window) (holder ? elsewhere : free).push(draft);
    }
    return { free, elsewhere };
  }

  /** If the draft is no longer the writer's to replace, the work goes on as a new one. Gives the id of the one written. */
  async keep({ seen, ...draft }: Argument<"keepDraft">): Promise<string> {
    const { writer } = draft;
    const own = this.draftFor(draft.id, writer);
    const id = (await this.obstacleTo(own, writer, seen)) ? (writer ?? randomUUID()) : own;
    const revision = writer === undefined ? undefined : seen?.[writer];
    const text = JSON.stringify({ ...draft, id, revision, changed: Date.now() });
    if (this.held !== id) await this.leave();
    this.held = id;
    await this.hold(id);
    await privateFolder("drafts");
    await writeAtomically(fileOf(id), text);
    return id;
  }

  /** A writer's own call leaves alone a draft that has become another's. Any other caller is told why it stays. */
  async drop({ id: given, writer, seen }: Argument<"dropDraft">): Promise<undefined> {
    const id = this.draftFor(given, writer);
    const cause = await this.obstacleTo(id, writer, seen);
    if (cause && !writer) throw new InputError({ file: "", cause, remedy: "It was not discarded." });
    if (!cause) await remove(fileOf(id));
    if (writer || this.held === id) await this.leave();
  }

  async leave(): Promise<undefined> {
    const { held } = this;
    this.held = undefined;
    if (held && (await holderOf(held)) === this.window) await remove(holdOf(held));
  }

  async renew(): Promise<void> {
    if (this.held && ((await holderOf(this.held)) ?? this.window) === this.window) await this.hold(this.held);
  }

  private async hold(id: string): Promise<void> {
    await writeFile(join(await privateFolder("holds"), id), JSON.stringify({ pid: process.pid, window: this.window }));
  }

  /** A writer may not have heard yet that its work went on under its own id. */
  private draftFor(id: string, writer?: string): string {
    return writer !== undefined && this.held === writer ? writer : id;
  }

  private async obstacleTo(id: string, writer?: string, seen?: Revisions): Promise<string | undefined> {
    const draft = await readDraft(id);
    // A window that has connected anew is still the writer.
    if (!draft || (writer !== undefined && draft.writer === writer)) return undefined;
    const holder = await holderOf(id);
    if (holder && holder !== this.window) return "That work is open in another window.";
    return hasSeen(draft, seen) ? undefined : "That work has been changed in another window since it was listed.";
  }
}
