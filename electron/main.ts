import * as electron from "electron";
import { startService } from "../host/service/index.js";
import { runShell } from "./shell.js";

// Not awaited: Electron becomes ready only after this module has run.
runShell(electron, startService, process).catch((error: Error) => {
  electron.dialog.showErrorBox("headfield could not start", error.message);
  electron.app.exit(1);
});
