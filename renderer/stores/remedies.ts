// Carries out a remedy's actions: sets the value, asks for the file, or leads to the field.
import { defineStore } from "pinia";
import { nextTick, type InjectionKey } from "vue";
import type { Action, Setting } from "../../core/advice.js";
import type { StudyFile } from "../../core/study/schema/index.js";
import type { FileFilter } from "../../electron/bridge.js";
import { controlOf } from "../controls.js";
import { ELECTRODES, HEADS, IMAGES, MARKS, RECORDINGS, SOURCES, SURFACES, TRANSFORMS } from "../file-types.js";
import { useChooser } from "./chooser.js";
import { useDocument } from "./document.js";
import { useFiles } from "./files.js";
import { usePipeline } from "./pipeline.js";
import { useView, type Screen } from "./view.js";

/** Provided around messages that are not about the open study, which is what the buttons change. */
export const OF_A_COPY: InjectionKey<boolean> = Symbol("of a copy");

interface RemedyButton {
  readonly label: string;
  run(): unknown;
}

function withValue(object: object, [key, ...rest]: readonly string[], value: unknown): object {
  const inner = (object as Record<string, object | undefined>)[key] ?? {};
  return { ...object, [key]: rest.length > 0 ? withValue(inner, rest, value) : value };
}

export const useRemedies = defineStore("remedies", () => {
  const doc = useDocument();
  const files = useFiles();
  const chooser = useChooser();
  const pipeline = usePipeline();
  const view = useView();

  function set(setting: Setting, value: unknown): void {
    const path = setting.split(".");
    const longForms: Record<string, object> = { head: doc.head, electrodes: pipeline.positions };
    const study = path[0] in longForms ? { ...doc.study, [path[0]]: longForms[path[0]] } : doc.study;
    doc.replace(withValue(study, path, value) as StudyFile);
  }

  const choosing = (title: string, type: FileFilter) => async (setting: Setting) => {
    const paths = await chooser.choose(title, type);
    if (paths.length > 0) set(setting, setting === "cortex" ? paths : paths[0]);
  };

  async function reveal(screen: Screen, setting: Setting): Promise<void> {
    view.screen = screen;
    await nextTick();
    const field = document.querySelector(`[data-setting="${setting}"]`);
    field?.closest("details")?.setAttribute("open", "");
    field?.scrollIntoView({ block: "center" });
    field?.querySelector<HTMLElement>("input, select, button")?.focus();
  }

  function showDoubtful(): void {
    view.screen = "leadfield";
    view.probe = "doubtful";
  }

  const askForPositions = (): unknown => files.ask("Open the electrodes' positions", ELECTRODES, "electrodes");
  const askForTransform = choosing("Open the transform to the head's frame", TRANSFORMS);
  const WORK: Partial<Record<Setting, (setting: Setting) => unknown>> = {
    "analysis.recording": () => files.ask("Open a recording", RECORDINGS),
    "analysis.condition": (setting) => set(setting, undefined),
    "analysis.marks": () => files.ask("Open a table of marks", MARKS, "marks"),
    electrodes: askForPositions,
    "electrodes.file": askForPositions,
    "electrodes.transform": askForTransform,
    "head.fibers.transform": askForTransform,
    "head.diffusion.transform": askForTransform,
    "head.fibers.reference": choosing("Open the image that the tracts were traced in", IMAGES),
    "head.diffusion.bval": () =>
      doc.changeHead({ diffusion: doc.head.diffusion && { ...doc.head.diffusion, bval: undefined, bvec: undefined } }),
    "head.diffusion.tracts": () => {
      const { fibers, diffusion } = doc.head;
      doc.changeHead({
        fibers: undefined,
        diffusion: diffusion && { ...diffusion, model: "fibers", tracts: fibers?.file },
      });
    },
    mri: choosing("Open the image to draw on", IMAGES),
    cortex: choosing("Open the cortex", SURFACES),
    sources: () => files.ask("Open a cortex or a table of sources", SOURCES, "sources"),
    mesh: () => files.ask("Open a T1, a volume of labels, or surfaces", HEADS, "head"),
    repair: files.repair,
    showSources: showDoubtful,
    showFlagged: showDoubtful,
  };

  /** A head's own surfaces can be repaired, and only a file of electrodes has options. */
  function isPossible({ setting, file = "" }: Action): boolean {
    if (setting === "series") return files.hasSeries(file);
    if (setting === "repair" || setting.startsWith("head.surfaces")) return doc.head.surfaces !== undefined;
    const isOption = setting.startsWith("electrodes.") && setting !== "electrodes.file";
    return doc.id !== "" && (!isOption || pipeline.positions.file !== undefined);
  }

  function buttonsOf(action: Action): RemedyButton[] {
    const { setting, value, choices, file = "" } = action;
    const control = controlOf(action);
    if (!control || !isPossible(action)) return [];
    const take = (chosen: unknown) => () =>
      setting === "series" ? files.chooseSeries(file, Number(chosen)) : set(setting, chosen);
    if (choices) return choices.map(([chosen, name]) => ({ label: `Use ${name}`, run: take(chosen) }));
    const { label, screen, field = setting, labelFor } = control;
    if (value !== undefined && labelFor) return [{ label: labelFor(String(value)), run: take(value) }];
    const work = WORK[setting];
    if (work) return [{ label, run: () => work(setting) }];
    return screen ? [{ label, run: () => reveal(screen, field) }] : [];
  }

  /** Each name once. */
  const buttonsFor = (actions: readonly Action[]): RemedyButton[] => [
    ...new Map(actions.flatMap(buttonsOf).map((button) => [button.label, button])).values(),
  ];

  return { buttonsFor };
});
