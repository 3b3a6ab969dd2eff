import type { MenuItemConstructorOptions as Item } from "electron";
import type { MenuCommand } from "./bridge.js";

export function menuTemplate(isMac: boolean, send: (command: MenuCommand) => void): Item[] {
  const item = (label: string, accelerator: string, command: MenuCommand): Item => ({
    label,
    accelerator,
    click: () => send(command),
  });
  const line: Item = { type: "separator" };
  const roles = (...names: Item["role"][]): Item[] => names.map((role) => ({ role }));
  return [
    ...(isMac ? roles("appMenu") : []),
    {
      label: "&File",
      submenu: [
        item("New study", "CmdOrCtrl+N", "home"),
        item("Open…", "CmdOrCtrl+O", "open"),
        item("Save", "CmdOrCtrl+S", "save"),
        item("Save as…", "CmdOrCtrl+Shift+S", "saveAs"),
        line,
        ...roles(isMac ? "close" : "quit"),
      ],
    },
    {
      label: "&Edit",
      submenu: [
        item("Undo", "CmdOrCtrl+Z", "undo"),
        item("Redo", "CmdOrCtrl+Shift+Z", "redo"),
        line,
        ...roles("cut", "copy", "paste", "selectAll"),
      ],
    },
    {
      label: "&View",
      submenu: [...roles("reload"), line, ...roles("resetZoom", "zoomIn", "zoomOut", "togglefullscreen")],
    },
    { role: "help", submenu: [item("Keys", "F1", "help")] },
  ];
}
