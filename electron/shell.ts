// One locked-down window on the service, with native menus and dialogs. Electron is an argument, so that tests can stand in for it.
import { resolve } from "node:path";
import type * as Electron from "electron";
import { z } from "zod";
import { packagePath } from "../host/package.js";
import type { startService } from "../host/service/index.js";
import { CHANNELS } from "./bridge.js";
import { menuTemplate } from "./menu.js";

const questionSchema = z.strictObject({
  title: z.string(),
  mode: z.enum(["open", "folder", "save"]),
  path: z.string(),
});

export async function runShell(
  { app, BrowserWindow, dialog, ipcMain, Menu }: typeof Electron,
  start: typeof startService,
  { argv, platform }: Pick<NodeJS.Process, "argv" | "platform">,
): Promise<void> {
  let study = argv.slice(app.isPackaged ? 1 : 2).find((word) => !word.startsWith("-"));
  let open = (path: string): void => void (study = path);
  app.on("open-file", (event, path) => (event.preventDefault(), open(path)));
  app.on("window-all-closed", () => app.quit());
  app.enableSandbox();
  await app.whenReady();

  const service = await start({ study: study && resolve(study) });
  app.on("will-quit", () => void service.close());
  const { host } = new URL(service.url);
  const isOurs = (url: string): boolean => URL.canParse(url) && new URL(url).host === host;

  const window = new BrowserWindow({
    title: "headfield", width: 1440, height: 900, minWidth: 1024, minHeight: 640,
    webPreferences: {
      contextIsolation: true, sandbox: true, nodeIntegration: false, spellcheck: false,
      preload: packagePath("dist", "preload.cjs"),
    },
  });
  const page = window.webContents;
  page.setWindowOpenHandler(() => ({ action: "deny" }));
  page.on("will-navigate", (event) => event.preventDefault());
  page.on("render-process-gone", (_, { reason }) => reason !== "clean-exit" && page.reload());
  page.session.setPermissionRequestHandler((_, __, answer) => answer(false));
  page.session.webRequest.onBeforeRequest(({ url }, answer) =>
    answer({ cancel: !isOurs(url) && !url.startsWith("data:") }),
  );
  open = (path) => page.send(CHANNELS.open, path);

  ipcMain.handle(CHANNELS.chooseFiles, async ({ senderFrame }, question): Promise<string[]> => {
    if (!isOurs(senderFrame?.url ?? "")) return [];
    const { title, mode, path: defaultPath } = questionSchema.parse(question);
    if (mode === "save")
      return [(await dialog.showSaveDialog(window, { title, defaultPath })).filePath].filter(Boolean);
    const properties = mode === "folder" ? (["openDirectory"] as const) : (["openFile", "multiSelections"] as const);
    return (await dialog.showOpenDialog(window, { title, defaultPath, properties: [...properties] })).filePaths;
  });
  const menu = menuTemplate(platform === "darwin", (command) => page.send(CHANNELS.menu, command));
  Menu.setApplicationMenu(Menu.buildFromTemplate(menu));
  await window.loadURL(service.url);
}
