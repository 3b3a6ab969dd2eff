import { chromium, type Browser } from "playwright-core";
import { chromiumPath } from "./machine.js";

/** Without these it calls its maker's hosts at every start. */
export const QUIET = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export const launchChromium = (): Promise<Browser> => chromium.launch({ executablePath: chromiumPath(), args: QUIET });
