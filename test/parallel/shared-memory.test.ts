import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import { expect, test } from "vitest";
import { MAX_SHARED_WORDS, sharedFloats } from "../../core/parallel/shared-memory.js";

// Pages that are never touched cost no memory.
test("the largest shared array reaches another thread whole, and a larger one is refused", () => {
  const { port1, port2 } = new MessageChannel();
  port1.postMessage(sharedFloats(MAX_SHARED_WORDS));
  expect(receiveMessageOnPort(port2)!.message.length).toBe(MAX_SHARED_WORDS);
  port1.close();
  expect(() => sharedFloats(MAX_SHARED_WORDS + 1)).toThrow(/cannot share/);
});
