/** A file that is read by window. */
export interface ByteSource {
  readonly path: string;
  readonly size: number;
  /** Gives fewer bytes than asked for only at the end of the file. */
  read(offset: number, length: number): Promise<Uint8Array>;
  /** `count` pieces of `length` bytes, `stride` apart, joined. Bytes beyond the end of the file are 0. */
  gather(offset: number, length: number, stride: number, count: number): Promise<Uint8Array>;
}

/** The file system as `core` sees it. A missing or unreadable file is an `InputError`. */
export interface Files {
  read(path: string): Promise<Uint8Array>;
  open(path: string): Promise<ByteSource>;
  kind(path: string): Promise<"file" | "folder" | "missing">;
  /** The names in a folder, sorted. */
  list(folder: string): Promise<string[]>;
  folderOf(path: string): string;
  /** `relative` as seen from `folder`. An absolute path stays as it is. */
  join(folder: string, relative: string): string;
}

/** The last part of a path, with either kind of slash. */
export function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}

/** In lower case, without the dot, and looking through ".gz": "gii" for "pial.GII.gz". */
export function extensionOf(path: string): string {
  return /\.([^.]*)$/.exec(baseName(path).toLowerCase().replace(/\.gz$/, ""))?.[1] ?? "";
}

export function bytesSource(path: string, bytes: Uint8Array): ByteSource {
  return {
    path,
    size: bytes.length,
    read: (offset, length) => Promise.resolve(bytes.subarray(offset, offset + length)),
    gather(offset, length, stride, count) {
      const pieces = new Uint8Array(length * count);
      for (let i = 0, at = offset; i < count; i++, at += stride)
        pieces.set(bytes.subarray(at, at + length), i * length);
      return Promise.resolve(pieces);
    },
  };
}
