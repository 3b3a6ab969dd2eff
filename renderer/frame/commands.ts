// The commands of Electron's menu, and their keys in a browser.
import type { MenuCommand } from "../../electron/bridge.js";
import { READABLE } from "../file-types.js";
import { shell } from "../service.js";
import { useDocument } from "../stores/document.js";
import { useFiles } from "../stores/files.js";
import { useOutputs } from "../stores/outputs.js";
import { useSteps } from "../stores/steps.js";
import { useView } from "../stores/view.js";

function commandOf({ key, ctrlKey, metaKey, shiftKey }: KeyboardEvent): MenuCommand | undefined {
  if (key === "F1") return "help";
  const keys: Record<string, MenuCommand> = shiftKey
    ? { s: "saveAs", z: "redo" }
    : { o: "open", s: "save", z: "undo", y: "redo" };
  return ctrlKey || metaKey ? keys[key.toLowerCase()] : undefined;
}

export function useCommands(): void {
  const doc = useDocument();
  const files = useFiles();
  const outputs = useOutputs();
  const view = useView();
  const steps = useSteps();
  const isTyping = (): boolean => document.activeElement?.matches("input[type=text]") ?? false;
  /** What is being typed counts as soon as its field is left. */
  const finishTyping = (): void => void (isTyping() && (document.activeElement as HTMLElement).blur());
  const isAsking = (): boolean => document.querySelector("dialog[open]") !== null;
  const commands: Record<MenuCommand, () => unknown> = {
    home: files.close,
    open: () => files.ask("Open a study, or add files to this one", READABLE),
    save: () => outputs.save(),
    saveAs: () => outputs.save(true),
    undo: doc.undo,
    redo: doc.redo,
    help: () => (view.showsHelp = true),
  };

  function run(command: MenuCommand): void {
    if ((command === "undo" || command === "redo") && isTyping()) document.execCommand(command);
    else if (!isAsking()) {
      finishTyping();
      commands[command]();
    }
  }

  shell?.onMenu(run);
  shell?.onOpen((path) => files.add([path]));
  addEventListener("keydown", (event) => {
    const step = event.altKey && !event.ctrlKey && /^Digit\d$/.test(event.code) && steps.all[Number(event.code[5]) - 1];
    const command = shell ? undefined : commandOf(event);
    if (step && doc.id && !isAsking()) {
      finishTyping();
      view.screen = step.screen;
    } else if (command) run(command);
    else return;
    event.preventDefault();
  });
}
