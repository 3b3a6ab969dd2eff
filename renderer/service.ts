// The window's only way out: calls to the service that served it.
import { ref } from "vue";
import type { Bridge } from "../electron/bridge.js";
import type { Answer, Argument, Call } from "../host/service/calls.js";
import {
  decodeReply,
  fault,
  isProgress,
  type Failure,
  type Progress,
  type Reply,
  type Request,
} from "../host/service/wire.js";

export const shell = (window as { headfieldShell?: Bridge }).headfieldShell;
export const isLost = ref(false);

export class CallError extends Error {
  constructor(readonly failure: Failure) {
    super(failure.problems.map(({ cause }) => cause).join(" "));
  }
}

export interface CallOptions {
  readonly signal?: AbortSignal;
  readonly hear?: (news: Progress) => void;
}

const LOST = fault("headfield has stopped, or the connection to it is lost.", "Start it again to recover your work.");
/** New at each launch of the service. */
export const token = new URLSearchParams(location.search).get("token") ?? "";
const listeners = new Map<number, (reply: Reply) => void>();
let count = 0;
let connection: Promise<WebSocket> | undefined;

/** A tunnel that drops may come back, so each call tries again. */
function connect(): Promise<WebSocket> {
  return (connection ??= new Promise((resolve, reject) => {
    const socket = new WebSocket(`ws://${location.host}/calls?token=${token}`);
    socket.binaryType = "arraybuffer";
    socket.onopen = () => ((isLost.value = false), resolve(socket));
    socket.onmessage = ({ data }: MessageEvent<ArrayBuffer>) => {
      const reply = decodeReply(data);
      listeners.get(reply.id)?.(reply);
    };
    socket.onclose = () => {
      [connection, isLost.value] = [undefined, true];
      reject(new CallError(LOST));
      for (const [id, listener] of listeners) listener({ id, failure: LOST });
    };
  }));
}

export async function call<Name extends Call>(
  name: Name,
  argument: Argument<Name>,
  { signal, hear }: CallOptions = {},
): Promise<Answer<Name>> {
  const socket = await connect();
  const id = ++count;
  const send = (request: Request): void => socket.send(JSON.stringify(request));
  const cancel = (): void => send({ id, cancel: true });
  return new Promise((resolve, reject) => {
    listeners.set(id, (reply) => {
      if (isProgress(reply)) return hear?.(reply);
      listeners.delete(id);
      signal?.removeEventListener("abort", cancel);
      if ("failure" in reply) reject(new CallError(reply.failure));
      else resolve(reply.result as Answer<Name>);
    });
    send({ id, name, argument });
    if (signal?.aborted) cancel();
    signal?.addEventListener("abort", cancel);
  });
}

/** Where dropped files are. A browser does not tell, so they are copied to the service's own folder. */
export async function pathsOfDropped(files: readonly File[], { signal, hear }: CallOptions): Promise<string[]> {
  if (shell) return files.map((file) => shell.pathOf(file));
  const drop = crypto.randomUUID().slice(0, 8);
  const paths: string[] = [];
  for (const file of files) {
    hear?.({ stage: `Copying ${file.name}`, fraction: paths.length / files.length });
    const address = `/dropped?${new URLSearchParams({ token, drop, name: file.name })}`;
    const response = await fetch(address, { method: "PUT", body: file, signal }).catch(() => {
      throw new CallError(fault(`${file.name} could not be copied.`, "A folder cannot be dropped here: use Open."));
    });
    if (!response.ok) throw new CallError((await response.json()) as Failure);
    paths.push(await response.text());
  }
  return paths;
}
