// One window's calls: each is validated, answered here or in a lane, and cancelled when the window goes.
import type { WebSocket } from "ws";
import * as z from "zod";
import { InputError } from "../../core/errors.js";
import { validate } from "../../core/study/schema/validate.js";
import { DESK_CALLS, laneOf, WORKER_CALLS, type DeskCall, type WorkerCall } from "./calls.js";
import type { Desk } from "./desk.js";
import { RENEWAL_MS } from "./drafts.js";
import { failureOf } from "./failure.js";
import { Lane, type PendingCall } from "./lane.js";
import { takingTurns } from "./turns.js";
import { encodeReply, type Outcome, type Reply, type Request } from "./wire.js";

const requestSchema = z.union([
  z.strictObject({ id: z.int(), name: z.string(), argument: z.unknown() }),
  z.strictObject({ id: z.int(), cancel: z.literal(true) }),
]);
const UNREADABLE = 1007;

function parseRequest(text: string): Request | undefined {
  try {
    return requestSchema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** Gives the way to stop its workers. Each window has its own, so that none waits for another. */
export function serveWindow(socket: WebSocket, desk: Desk): () => void {
  const lanes = new Map<string, Lane>();
  const running = new Map<number, AbortController>();
  const send = (reply: Reply): void => socket.send(encodeReply(reply));
  // In turn, so that an earlier draft never overwrites a later one.
  const atDesk = takingTurns();
  const pinging = setInterval(() => socket.ping(), RENEWAL_MS);

  async function answer(call: PendingCall): Promise<Outcome> {
    const { name } = call;
    if (Object.hasOwn(DESK_CALLS, name)) {
      const argument = validate(DESK_CALLS[name as DeskCall], call.argument, name);
      return { result: await atDesk((): Promise<unknown> => desk.calls[name as DeskCall](argument as never)) };
    }
    if (!Object.hasOwn(WORKER_CALLS, name))
      throw new InputError({ file: name, cause: "There is no such call.", remedy: "Reload the page." });
    const argument = validate(WORKER_CALLS[name as WorkerCall], call.argument, name);
    const lane = lanes.getOrInsertComputed(laneOf(name as WorkerCall), (laneName) => new Lane(laneName));
    return lane.run({ ...call, argument });
  }

  function stop(): void {
    clearInterval(pinging);
    void atDesk(desk.close);
    for (const cancellation of running.values()) cancellation.abort();
    for (const lane of lanes.values()) lane.close();
  }

  socket.on("message", async (data) => {
    const request = parseRequest(String(data));
    if (!request) return socket.close(UNREADABLE, "This is not a call.");
    const { id } = request;
    if ("cancel" in request) return running.get(id)?.abort();
    const cancellation = new AbortController();
    running.set(id, cancellation);
    const { signal } = cancellation;
    const outcome = await answer({ ...request, signal, report: (news) => send({ ...news, id }) }).catch(
      (error: unknown) => ({ failure: failureOf(error) }),
    );
    running.delete(id);
    send({ ...outcome, id });
  });
  socket.on("pong", desk.renew).on("close", stop).on("error", stop);
  return stop;
}
