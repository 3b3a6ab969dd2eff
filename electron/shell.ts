// One locked-down window on the service, with native menus and dialogs. Electron is an argument, so that tests can stand in for it.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type * as Electron from "electron";
import { packagePath } from "../host/package.js";
import type { startService } from "../host/service/index.js";
import { CHANNELS } from "./bridge.js";
import { chooseFiles } from "./dialogs.js";
import { menuTemplate } from "./menu.js";
import { reloadAfterCrashes } from "./reloads.js";
import { SWITCHES } from "./switches.js";

const WINDOW: Electron.BrowserWindowConstructorOptions = {
  title: "headfield",
  width: 1440,
  height: 900,
  minWidth: 1024,
  minHeight: 640,
  webPreferences: {
    contextIsolation: true,
    // `app.enableSandbox()` would undo the --no-sandbox that an AppImage needs where user namespaces are blocked.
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

/** The file that a start names after the program, and in a clone after its folder. Switches may stand anywhere. */
function fileNamed(argv: readonly string[], isPackaged: boolean, folder = "."): string | undefined {
  const word = argv.filter((word) => !word.startsWith("-")).at(isPackaged ? 1 : 2);
  // Linux's file managers may give an address.
  return word && (word.startsWith("file:///") ? fileURLToPath(word) : resolve(folder, word));
}

export async function runShell(
  { app, BrowserWindow, dialog, ipcMain, Menu }: typeof Electron,
  start: typeof startService,
  { argv, platform }: Pick<NodeJS.Process, "argv" | "platform">,
): Promise<void> {
  // Asking for the lock hands this start's arguments to the instance that has it.
  if (!app.requestSingleInstanceLock()) return app.quit();
  for (const setting of SWITCHES) app.commandLine.appendSwitch(...setting);

  // macOS and a second start name a file by an event, which may come at any time. It waits for a page to take it.
  let wanted = fileNamed(argv, app.isPackaged);
  let open = (path?: string): void => void (wanted = path ?? wanted);
  app.on("second-instance", (_, words, folder) => open(fileNamed(words, app.isPackaged, folder)));
  app.on("open-file", (event, path) => {
    event.preventDefault();
    open(path);
  });
  app.on("window-all-closed", () => app.quit());
  await app.whenReady();

  const first = wanted;
  const service = await start({ study: first });
  app.on("will-quit", () => void service.close());
  const isOurs = (url: string): boolean => URL.canParse(url) && new URL(url).host === new URL(service.url).host;

  const window = new BrowserWindow(WINDOW);
  const page = window.webContents;
  lockDown(page, isOurs);
  reloadAfterCrashes(page, dialog);
  ipcMain.handle(CHANNELS.chooseFiles, async ({ senderFrame }, question) =>
    isOurs(senderFrame?.url ?? "") ? chooseFiles(dialog, window, question) : [],
  );
  const menu = menuTemplate(platform === "darwin", (command) => page.send(CHANNELS.menu, command));
  Menu.setApplicationMenu(Menu.buildFromTemplate(menu));
  await window.loadURL(service.url);
  open = (path) => {
    if (window.isMinimized()) window.restore();
    window.focus();
    if (path) page.send(CHANNELS.open, path);
  };
  if (wanted && wanted !== first) open(wanted);
}
