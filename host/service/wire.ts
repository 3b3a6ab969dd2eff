// The messages between the renderer, the service and its workers. Runs in the browser too.
import type { Problem } from "../../core/errors.js";
import type { News } from "../../core/task.js";

export type Request = { id: number; name: string; argument: unknown } | { id: number; cancel: true };

export interface Failure {
  /** "input" is for the user to correct, and "fault" is ours. */
  readonly kind: "input" | "cancelled" | "fault";
  readonly problems: readonly Problem[];
}

/** By path, a text that changes when the file does. That of a missing file is empty. */
export type Stamps = Readonly<Record<string, string>>;

/** Of a draft: for each window that has written it, how many of its revisions are known. */
export type Revisions = Readonly<Record<string, number>>;

export function revisionOf({ writer = "", revision = 0 }: { writer?: string; revision?: number }): Revisions {
  return { [writer]: revision };
}

/** `read` comes last, with the files that the answer or the refusal rests on. */
export type Progress = News | { read: Stamps };
export type Outcome = { result: unknown } | { failure: Failure };
export type Reply = { id: number } & (Progress | Outcome);

/** A result that is undefined loses its key in JSON, so an outcome is known by not being progress. */
export function isProgress(reply: Reply): reply is Reply & Progress {
  return ["stage", "warning", "note", "read"].some((key) => key in reply);
}

/** Stands for the open study's file in messages. */
export const STUDY_NAME = "Study";

export const CANCELLED: Failure = { kind: "cancelled", problems: [] };

export function fault(cause: string, remedy: string): Failure {
  return { kind: "fault", problems: [{ file: "", cause, remedy }] };
}

const ARRAYS = { Uint8Array, Uint32Array, Int32Array, Float32Array, Float64Array };
type ArrayName = keyof typeof ARRAYS;

const aligned = (bytes: number): number => 8 * Math.ceil(bytes / 8);

/** The length of the JSON, the JSON, and then its typed arrays, each on a multiple of eight bytes. */
export function encodeReply(reply: Reply): Uint8Array {
  const arrays: [number, Uint8Array][] = [];
  let size = 0;
  const json = JSON.stringify(reply, (_, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    const at = size;
    arrays.push([at, new Uint8Array(value.buffer, value.byteOffset, value.byteLength)]);
    size += aligned(value.byteLength);
    return { $array: [value.constructor.name, at, (value as Uint8Array).length] };
  });
  const text = new TextEncoder().encode(json);
  const start = aligned(4 + text.length);
  const bytes = new Uint8Array(start + size);
  new DataView(bytes.buffer).setUint32(0, text.length, true);
  bytes.set(text, 4);
  for (const [at, array] of arrays) bytes.set(array, start + at);
  return bytes;
}

export function decodeReply(buffer: ArrayBuffer): Reply {
  const length = new DataView(buffer).getUint32(0, true);
  const json = new TextDecoder().decode(new Uint8Array(buffer, 4, length));
  return JSON.parse(json, (_, value: { $array?: [ArrayName, number, number] } | null) => {
    const array = value?.$array;
    if (!Array.isArray(array) || !Object.hasOwn(ARRAYS, array[0])) return value;
    return new ARRAYS[array[0]](buffer, aligned(4 + length) + array[1], array[2]);
  }) as Reply;
}
