import { InputError } from "../../errors.js";
import { compose, IDENTITY_AFFINE, type Affine } from "../../geometry/affine.js";
import { matrixOf } from "../../geometry/matrix3.js";
import type { Task } from "../../task.js";
import { METRES_PER } from "../../units.js";
import { latin1 } from "../../words.js";
import { isGzip } from "../binary/compression.js";
import type { Files } from "../files.js";
import { archiveMembers } from "./archive.js";
import { ByteStream, chunksOf, expanded } from "./stream.js";
import { StreamlineBuffer, type StreamlineVisitor } from "./streamline.js";
import { readTck, TCK_MAGIC } from "./tck.js";
import { readTrk, readTrkHeader, TRK_MAGIC, type Reference } from "./trk.js";
import { folderMembers, readTrx } from "./trx.js";

export interface TractOptions {
  /** Applied to the world's points, in metres. */
  readonly transform?: Affine;
  /** For a TRK file without an affine. */
  readonly reference?: Reference;
  /** Such a file is then read without one, with a warning. */
  readonly needsNoPlace?: boolean;
}

const FROM_MM: Affine = { linear: matrixOf((i, j) => (i === j ? METRES_PER.mm : 0)), shift: [0, 0, 0] };

/** Visits the streamlines of a TCK, TRK (either may be gzipped) or TRX file of any size. It is known by its content. */
export async function readTracts(
  files: Files,
  path: string,
  { transform = IDENTITY_AFFINE, reference, needsNoPlace }: TractOptions,
  visit: StreamlineVisitor,
  task: Task,
): Promise<void> {
  const buffer = (toWorld = FROM_MM): StreamlineBuffer =>
    new StreamlineBuffer(path, compose(transform, toWorld), visit);
  if ((await files.kind(path)) === "folder") return readTrx(await folderMembers(files, path), path, buffer(), task);
  const source = await files.open(path);
  const start = await source.read(0, 2);
  if (latin1(start) === "PK") return readTrx(await archiveMembers(source), path, buffer(), task);
  const chunks = chunksOf(source, task);
  const stream = new ByteStream(isGzip(start) ? expanded(chunks, "gzip", path) : chunks);
  await stream.fetch(TCK_MAGIC.length);
  const magic = latin1(stream.bytes.subarray(0, TCK_MAGIC.length));
  if (magic === TCK_MAGIC) return readTck(stream, path, buffer(), task);
  if (magic.startsWith(TRK_MAGIC)) {
    const header = await readTrkHeader(
      stream,
      path,
      reference ?? (needsNoPlace ? { toWorld: FROM_MM } : undefined),
      task,
    );
    return readTrk(stream, header, path, buffer(header.toWorld));
  }
  throw new InputError({
    file: path,
    cause: "This is no TCK, TRK or TRX tractogram.",
    remedy: "Convert it to TCK, with MRtrix's tckconvert for example.",
  });
}
