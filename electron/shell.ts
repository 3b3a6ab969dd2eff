// One locked-down window on the service, with native menus and dialogs. Electron is an argument, so that tests can stand in for it.
import { resolve } from "node:path";
import type * as Electron from "electron";
import { packagePath } from "../host/package.js";
import type { startService } from "../host/service/index.js";
import { CHANNELS } from "./bridge.js";
import { chooseFiles } from "./dialogs.js";
import { menuTemplate } from "./menu.js";

const WINDOW: Electron.BrowserWindowConstructorOptions = {
  title: "headfield",
  width: 1440,
  height: 900,
  minWidth: 1024,
  minHeight: 640,
  webPreferences: {
    contextIsolation: true,
    sandbox: true,
    nodeIntegration: false,
    spellcheck: false,
    preload: packagePath("dist", "preload.cjs"),
  },
};

function lockDown(page: Electron.WebContents, isOurs: (url: string) => boolean): void {
  page.setWindowOpenHandler(() => ({ action: "deny" }));
  page.on("will-navigate", (event) => event.preventDefault());
  page.session.setPermissionRequestHandler((_, __, answer) => answer(false));
  page.session.webRequest.onBeforeRequest(({ url }, answer) =>
    answer({ cancel: !isOurs(url) && !url.startsWith("data:") }),
  );
}

export async function runShell(
  { app, BrowserWindow, dialog, ipcMain, Menu }: typeof Electron,
  start: typeof startService,
  { argv, platform }: Pick<NodeJS.Process, "argv" | "platform">,
): Promise<void> {
  // macOS names a file by an event, which may come at any time. It is kept until there is a page to take it.
  let wanted = argv.slice(app.isPackaged ? 1 : 2).find((word) => !word.startsWith("-"));
  let open = (path: string): void => void (wanted = path);
  app.on("open-file", (event, path) => {
    event.preventDefault();
    open(path);
  });
  app.on("window-all-closed", () => app.quit());
  app.enableSandbox();
  await app.whenReady();

  const first = wanted;
  const service = await start({ study: first && resolve(first) });
  app.on("will-quit", () => void service.close());
  const isOurs = (url: string): boolean => URL.canParse(url) && new URL(url).host === new URL(service.url).host;

  const window = new BrowserWindow(WINDOW);
  const page = window.webContents;
  lockDown(page, isOurs);
  page.on("render-process-gone", (_, { reason }) => reason !== "clean-exit" && page.reload());
  ipcMain.handle(CHANNELS.chooseFiles, async ({ senderFrame }, question) =>
    isOurs(senderFrame?.url ?? "") ? chooseFiles(dialog, window, question) : [],
  );
  const menu = menuTemplate(platform === "darwin", (command) => page.send(CHANNELS.menu, command));
  Menu.setApplicationMenu(Menu.buildFromTemplate(menu));
  await window.loadURL(service.url);
  open = (path) => page.send(CHANNELS.open, path);
  if (wanted && wanted !== first) open(wanted);
}
