import { contextBridge, ipcRenderer, webUtils } from "electron";
import { CHANNELS, type Bridge } from "./bridge.js";

contextBridge.exposeInMainWorld("headfieldShell", {
  chooseFiles: (question) => ipcRenderer.invoke(CHANNELS.chooseFiles, question),
  pathOf: (dropped) => webUtils.getPathForFile(dropped),
  onMenu: (listener) => void ipcRenderer.on(CHANNELS.menu, (_, command) => listener(command)),
  onOpen: (listener) => void ipcRenderer.on(CHANNELS.open, (_, path) => listener(path)),
} satisfies Bridge);
