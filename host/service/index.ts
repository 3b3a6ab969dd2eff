// The service behind the app's window, which may be Electron's or a browser's. See docs/app.md.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { WebSocketServer } from "ws";
import { InputError } from "../../core/errors.js";
import { serveWindow } from "./connection.js";
import { makeDesk } from "./desk.js";
import { allDrafts, removeOldHolds } from "./drafts.js";
import { admit } from "./guard.js";
import { Pages, respond } from "./pages.js";
import { tidyWorkspace } from "./workspace.js";

export interface Service {
  /** With the token that every request needs. */
  readonly url: string;
  close(): Promise<void>;
}

const ADDRESS = "127.0.0.1";
/** A call may carry a picture or a report. */
const LARGEST_CALL = 2 ** 26;
const REFUSAL = "Open the whole address that headfield printed when it started. It changes at every start.";

/** `study` is an absolute path, for the window to open at once. Without a port, any free one is taken. */
export async function startService({ study, port = 0 }: { study?: string; port?: number }): Promise<Service> {
  await removeOldHolds();
  const token = randomBytes(24).toString("hex");
  const pages = new Pages(token);
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LARGEST_CALL });
  const stops: (() => void)[] = [];
  // A day of EEG may take long to arrive through a tunnel.
  const server = createServer({ requestTimeout: 0 }, (request, response) => {
    const address = admit(request, token);
    if (address) void pages.answer(request, address, response);
    else respond(response, 403, REFUSAL);
  });
  server.on("upgrade", (request, stream, head) => {
    stream.on("error", () => stream.destroy());
    if (admit(request, token)?.pathname === "/calls")
      sockets.handleUpgrade(request, stream, head, (socket) => stops.push(serveWindow(socket, makeDesk(study, pages))));
    else stream.end("HTTP/1.1 403 Forbidden\r\nConnection: close\r\nContent-Length: 0\r\n\r\n");
  });
  await once(server.listen(port, ADDRESS), "listening").catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "EADDRINUSE" && error.code !== "EACCES") throw error;
    const cause = `Port ${port} is ${error.code === "EACCES" ? "not open to you" : "in use"}.`;
    throw new InputError({ file: "--port", cause, remedy: "Choose another, or leave it out to take any free one." });
  });
  const tidying = allDrafts().then(tidyWorkspace);
  return {
    url: `http://${ADDRESS}:${(server.address() as AddressInfo).port}/?token=${token}`,
    async close() {
      for (const stop of stops) stop();
      for (const socket of sockets.clients) socket.terminate();
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await Promise.all([closed, tidying]);
    },
  };
}
