// Electron's binary is not run here. Its API is stood in for.
import { EventEmitter } from "node:events";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { runInNewContext } from "node:vm";
import type * as Electron from "electron";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { runShell } from "../../electron/shell.js";
import { SWITCHES } from "../../electron/switches.js";
import { packagePath } from "../../host/package.js";

const URL_OF_SERVICE = "http://127.0.0.1:5000/?token=t";

async function launch(
  argv: string[],
  { beforeReady, whileLoading }: Record<string, (app: EventEmitter) => unknown> = {},
  isFirst = true,
) {
  const session = { setPermissionRequestHandler: vi.fn(), webRequest: { onBeforeRequest: vi.fn() } };
  const page = Object.assign(new EventEmitter(), {
    session,
    setWindowOpenHandler: vi.fn(),
    send: vi.fn(),
    reload: vi.fn(),
  });
  const loadURL = vi.fn(() => whileLoading?.(electron.app));
  const frame = { isMinimized: () => true, restore: vi.fn(), focus: vi.fn() };
  const electron = {
    app: Object.assign(new EventEmitter(), {
      isPackaged: false,
      requestSingleInstanceLock: () => isFirst,
      commandLine: { appendSwitch: vi.fn() },
      whenReady: vi.fn(),
      quit: vi.fn(),
    }),
    BrowserWindow: vi.fn(function (options: Electron.BrowserWindowConstructorOptions) {
      return { options, webContents: page, loadURL, ...frame };
    }),
    dialog: {
      showOpenDialog: vi.fn(async () => ({ filePaths: ["/a.edf"] })),
      showSaveDialog: vi.fn(async () => ({ filePath: "" })),
      showErrorBox: vi.fn(),
    },
    ipcMain: { handle: vi.fn() },
    Menu: { buildFromTemplate: (template: unknown) => template, setApplicationMenu: vi.fn() },
  };
  const service = { url: URL_OF_SERVICE, close: vi.fn() };
  const start = vi.fn(async () => service);
  const running = runShell(electron as unknown as typeof Electron, start, { argv, platform: "linux" });
  beforeReady?.(electron.app);
  await running;
  return { ...electron, frame, page, session, loadURL, service, start };
}

describe("the shell", () => {
  test("opens one locked-down window on the service", async () => {
    const { app, BrowserWindow, page, session, loadURL, service, start } = await launch([
      "electron",
      ".",
      "--flag",
      "study.json",
    ]);
    expect(start).toHaveBeenCalledWith({ study: resolve("study.json") });
    expect(loadURL).toHaveBeenCalledExactlyOnceWith(URL_OF_SERVICE);
    expect(app.commandLine.appendSwitch.mock.calls).toEqual(SWITCHES);
    expect(app.commandLine.appendSwitch).toHaveBeenCalledBefore(app.whenReady);
    expect(BrowserWindow.mock.calls[0][0].webPreferences).toMatchObject({
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
    });
    expect(page.setWindowOpenHandler.mock.calls[0][0]()).toEqual({ action: "deny" });
    const [preventDefault, answer] = [vi.fn(), vi.fn()];
    page.emit("will-navigate", { preventDefault });
    expect(preventDefault).toHaveBeenCalled();
    session.setPermissionRequestHandler.mock.calls[0][0](page, "media", answer);
    for (const url of [
      "ws://127.0.0.1:5000/calls",
      "https://elsewhere.example/",
      "http://127.0.0.1:5001/",
      "file:///study.json",
    ])
      session.webRequest.onBeforeRequest.mock.calls[0][0]({ url }, answer);
    expect(answer.mock.calls.flat()).toEqual([
      false,
      { cancel: false },
      { cancel: true },
      { cancel: true },
      { cancel: true },
    ]);
    app.emit("will-quit");
    expect(service.close).toHaveBeenCalled();
  });

  test("passes on its menu and the system's files, and shows dialogs to its own page only", async () => {
    const opening = { preventDefault() {} };
    const { app, Menu, ipcMain, page, start } = await launch(["electron", "."], {
      beforeReady: (app) => app.emit("open-file", opening, "/first.headfield"),
      whileLoading: (app) => app.emit("open-file", opening, "/meanwhile.headfield"),
    });
    expect(start).toHaveBeenCalledWith({ study: resolve("/first.headfield") });
    app.emit("open-file", opening, "/second.headfield");
    Menu.setApplicationMenu.mock.calls[0][0][0].submenu
      .find(({ label }: { label: string }) => label === "Save")
      .click();
    expect(page.send.mock.calls).toEqual([
      ["open", "/meanwhile.headfield"],
      ["open", "/second.headfield"],
      ["menu", "save"],
    ]);
    const choose = (url: string, mode: string) =>
      ipcMain.handle.mock.calls[0][1]({ senderFrame: { url } }, { title: "", mode, path: "/" });
    expect(await choose(URL_OF_SERVICE, "open")).toEqual(["/a.edf"]);
    expect(await choose(URL_OF_SERVICE, "save")).toEqual([]);
    expect(await choose("https://elsewhere.example/", "open")).toEqual([]);
    await expect(choose(URL_OF_SERVICE, "delete")).rejects.toThrow();
  });

  test("gives the page's filters and folder to the system's dialogs", async () => {
    const { ipcMain, dialog } = await launch(["electron", "."]);
    const filters = [{ name: "Recordings", extensions: ["edf"] }];
    for (const mode of ["open", "save"])
      await ipcMain.handle.mock.calls[0][1](
        { senderFrame: { url: URL_OF_SERVICE } },
        { title: "", mode, path: "/eeg", filters },
      );
    for (const show of [dialog.showOpenDialog, dialog.showSaveDialog])
      expect(show).toHaveBeenCalledWith(expect.anything(), expect.objectContaining({ defaultPath: "/eeg", filters }));
  });

  test("reloads a page that crashed, but not for ever, and leaves Reload in the menu", async () => {
    const { page, dialog, Menu } = await launch(["electron", "."]);
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const end = (reason: string) => page.emit("render-process-gone", {}, { reason });
    ["clean-exit", "crashed", "crashed", "launch-failed", "oom"].forEach(end);
    expect(page.reload).toHaveBeenCalledTimes(3);
    expect(dialog.showErrorBox).toHaveBeenCalledExactlyOnceWith(
      expect.any(String),
      expect.stringMatching(/oom.*Reload/),
    );
    vi.advanceTimersByTime(3600e3);
    end("crashed");
    expect(page.reload).toHaveBeenCalledTimes(4);
    const view = Menu.setApplicationMenu.mock.calls[0][0].find(({ label }: { label: string }) => label === "&View");
    expect(view.submenu).toContainEqual({ role: "reload" });
  });

  test("a second start opens nothing, and the first comes forward with its file", async () => {
    const second = await launch(["electron", ".", "study.json"], {}, false);
    expect([second.app.quit, second.start, second.BrowserWindow].map(({ mock }) => mock.calls.length)).toEqual([
      1, 0, 0,
    ]);

    const startAgain = (app: EventEmitter, ...files: string[]) =>
      app.emit("second-instance", {}, ["electron", "--no-sandbox", "/clone", ...files], resolve("/patients"));
    const { app, page, frame } = await launch(["electron", "."], {
      whileLoading: (app) => [startAgain(app, "early.json"), startAgain(app)],
    });
    startAgain(app);
    startAgain(app, "file:///patients/a%20b.headfield");
    expect(page.send.mock.calls).toEqual([
      ["open", resolve("/patients/early.json")],
      ["open", resolve("/patients/a b.headfield")],
    ]);
    expect([frame.restore.mock.calls.length, frame.focus.mock.calls.length]).toEqual([3, 3]);
  });

  test("has a built preload that needs only what the sandbox gives, and exposes four functions", () => {
    const exposeInMainWorld = vi.fn();
    const require = vi.fn(() => ({ contextBridge: { exposeInMainWorld } }));
    runInNewContext(readFileSync(packagePath("dist/preload.cjs"), "utf8"), { require });
    expect(require.mock.calls).toEqual([["electron"]]);
    expect(Object.keys(exposeInMainWorld.mock.calls[0][1])).toEqual(["chooseFiles", "pathOf", "onMenu", "onOpen"]);
  });
});
