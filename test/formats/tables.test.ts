import { deflateSync, gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { gunzip, inflate } from "../../core/formats/binary/compression.js";
import { readNpy, writeNpy } from "../../core/formats/binary/npy.js";
import { writeOff } from "../../core/formats/meshes/off.js";
import { readSources } from "../../core/formats/sources/index.js";
import { splitTable, writeTable } from "../../core/formats/text/table.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { flipTriangles } from "../../core/geometry/mesh.js";
import { quietTask } from "../../core/task.js";
import { alignedColumns } from "../../core/words.js";
import { listeningTask } from "../support/run.js";
import { join, pack } from "./mesh-samples.js";
import { expectClose, memoryFiles, refusalOf, SAVED_AS, type Content } from "./support.js";

describe("sources", () => {
  const read = (name: string, content: Content, task = quietTask) =>
    readSources(memoryFiles({ [name]: content }), name, task);

  test.each([
    "x\ty\tz\n1.5\t2\t3\n-4\t5\t6e0\n",
    "1.5 2 3\n-4 5 6\n",
    "# x y z\n1.5D0 2 3\n# a remark\n-4 5 6\n",
    "Sources, left side\n\nZ;Y;X;lobe\n3;2;1,5;frontal\n;;;\n6;5;-4;temporal\n",
    ",x,y,z\n0,1.5,2,3\n,x,y,z\n1,-4,5,6\n",
  ])("%j is read, however it was saved", async (text) => {
    for (const content of [text, gzipSync(text), ...Object.values(SAVED_AS).map((save) => save(text))]) {
      expect(await read("s.txt", content)).toEqual({ positions: Float64Array.of(1.5, 2, 3, -4, 5, 6) });
    }
  });

  test("orientations come as unit vectors", async () => {
    const expected = { positions: Float64Array.of(1, 2, 3), normals: Float64Array.of(0, 1, 0) };
    expect(await read("s.csv", "nx,ny,nz,x,y,z\n0,2,0,1,2,3\n")).toEqual(expected);
    expect(await read("s.dip", "1 2 3 0 4 0\n")).toEqual(expected);
    expect(await read("s.npy", writeNpy(Float64Array.of(1, 2, 3, 0, 1, 0), [1, 6]))).toEqual(expected);
  });

  test("a cortex has outward normals, however it is wound", async () => {
    const sphere = icosphere(2);
    for (const triangles of [sphere.triangles, flipTriangles(sphere.triangles)]) {
      expectClose((await read("c.off", writeOff({ ...sphere, triangles }))).normals!, sphere.vertices, 0.03);
    }
  });

  test.each([
    ["1,5,2,5,3,5\n", /six columns and no headings/],
    ["1 1.5 2 3\n", /not clear which columns/],
    ["x y z\n1 2 3\nn/a n/a n/a\n", /Line 3, column 1/],
    ["x y z\n1 2 3\n4 5\n", /Line 3, column 3: a number is missing/],
    ["1 2 3\n4 5 6 7\n", /Line 2 has 4 cells/],
    ["1 2 e\n4 5 6\n", /Line 1/],
    ["x y z nx ny nz\n1 2 3 0 0 0\n", /source 1 has no length/],
    ["x y z\n", /no sources/],
  ])("%j is refused, so that no source is lost in silence", async (text, message) => {
    expect(await refusalOf(() => read("s.txt", text))).toMatch(message);
  });

  test("a long table is read whole, and can be cancelled", async () => {
    const text = `x\ty\tz\n${Array.from({ length: 70_000 }, (_, i) => `${i}\t0.5\t-1\n`).join("")}`;
    const { positions } = await read("s.tsv", text);
    expect([positions.length, positions.at(-3)]).toEqual([210_000, 69_999]);
    await expect(read("s.tsv", text, listeningTask(AbortSignal.abort()))).rejects.toMatchObject({ name: "AbortError" });
  });
});

describe("a table's cells", () => {
  const cellsOf = (text: string) => [...splitTable(text, "a.csv").rows()].map(({ cells }) => cells);

  test.each([",", ";", "\t", "|", " "])("may hold anything between quotes, with %j between them", async (separator) => {
    const cell = fc
      .string({ unit: fc.constantFrom(...`a1,;|\t" \n`, "long ".repeat(200)) })
      .map((text) => `a${text}`.trim());
    const quoted = (text: string) => `"${text.replaceAll('"', '""')}"`;
    await fc.assert(
      fc.property(fc.array(fc.tuple(cell, cell, cell), { minLength: 1 }), (rows) => {
        const lines = [["a", "b", "c"], ...rows.map((row) => row.map(quoted))].map((row) => row.join(separator));
        expect(cellsOf(lines.join("\n")).slice(1)).toEqual(rows);
      }),
    );
  });

  test.each([
    ["subject,study,note\ns1,1/2.json,left; mesial\n", ["s1", "1/2.json", "left; mesial"]],
    ["onset,label\n1.5,a;b\n2.5,c|d;e\n", ["2.5", "c|d;e"]],
    ["name,x,y,z,note\nC3,1,2,3,a\tb\n", ["C3", "1", "2", "3", "a\tb"]],
    ["Cohort, 2024\nsubject;study\nDoe, J;a.json\n", ["Doe, J", "a.json"]],
    ["Marks, night\n1,5;spike\n2,5;spike\n", ["2,5", "spike"]],
    ['onset\tlabel\tnote\n1\t"big" spike\t"x"\n', ["1", '"big" spike', "x"]],
    ['onset,label,note\n1,"open,x\n2,"b",y\n', ["2", "b", "y"]],
    ['onset,label\n1,spike\n2,"\n3,"\n', ["3", '"']],
  ])("in %j are not parted by signs that are only text", (text, last) => {
    expect(cellsOf(text).at(-1)).toEqual(last);
  });

  test("that run over several lines leave the later lines their numbers", () => {
    const { head } = splitTable('sep=,\na,b\n"1\n\n2", "3\n4"\n5,6', "a.csv");
    expect(head.map(({ line }) => line)).toEqual([2, 3, 7]);
  });
});

describe("written tables", () => {
  test("hold no control characters, in a file or on the terminal", () => {
    const rows = [["a\x1b[2J\0\x9b\u202eb", "c\r\nd\te", "\n=f"]];
    expect(writeTable(rows, "\t")).toBe(`a\uFFFD[2J\uFFFD\uFFFD\uFFFDb\tc d e\t"'=f"\n`);
    expect(alignedColumns(rows)).toBe("a\uFFFD[2J\uFFFD\uFFFD\uFFFDb  c d e   =f");
  });

  test("a formula stays text, and a negative number a number", () => {
    expect(writeTable([["=cmd()", -1.5, "a,b"]], ",")).toBe(`"'=cmd()",-1.5,"a,b"\n`);
  });

  test("any names come back as they were", async () => {
    const name = fc
      .string({ unit: fc.constantFrom(...`aé=+-@,;" '1`), minLength: 1 })
      .map((text) => text.trim() || "a");
    await fc.assert(
      fc.property(fc.array(name, { minLength: 1 }), (names) => {
        const text = writeTable([["name", "x"], ...names.map((each) => [each, "a"])], "\t");
        expect([...splitTable(text, "a.tsv").rows()].slice(1).map(({ cells }) => cells[0])).toEqual(names);
      }),
    );
  });
});

describe(".npy", () => {
  test("is written byte for byte as NumPy writes it", () => {
    const header = "{'descr': '<f8', 'fortran_order': False, 'shape': (1, 2), }".padEnd(117);
    expect(Buffer.from(writeNpy(Float64Array.of(1, -2), [1, 2]))).toEqual(
      join(Buffer.of(0x93), "NUMPY\x01\0v\0", header, "\n", pack("f8", [1, -2])),
    );
  });

  const npy = (header: string, data: Content) =>
    join(Buffer.of(0x93), "NUMPY\x02\0", pack("i4", [header.length]), header, data);

  test("is read in Fortran's order and either byte order", () => {
    const bytes = npy(
      "{'descr': '>i4', 'fortran_order': True, 'shape': (2, 3)}",
      pack("i4", [1, 4, 2, 5, 3, 6], "big"),
    );
    expect(readNpy(bytes, "a.npy")).toEqual({ shape: [2, 3], values: Float64Array.of(1, 2, 3, 4, 5, 6) });
  });

  test("refuses objects, and a shape larger than the file", async () => {
    expect(await refusalOf(() => readNpy(npy("{'descr': '|O', 'shape': (1,)}", ""), "a.npy"))).toMatch(
      /not real numbers/,
    );
    expect(await refusalOf(() => readNpy(npy("{'descr': '<f8', 'shape': (99999, 99999)}", ""), "a.npy"))).toMatch(
      /announces/,
    );
  });
});

describe("compression", () => {
  test("what zlib packs comes back", async () => {
    await fc.assert(
      fc.property(fc.uint8Array({ maxLength: 5000, size: "max" }), (bytes) => {
        for (const back of [gunzip(gzipSync(bytes), "a"), inflate(deflateSync(bytes), "a")]) {
          expect(Buffer.compare(back, bytes)).toBe(0);
        }
      }),
      { numRuns: 30 },
    );
    expect(Buffer.from(gunzip(join(gzipSync("two "), gzipSync("members")), "a")).toString()).toBe("two members");
  });

  test("expansion stops at the limit", async () => {
    expect(await refusalOf(() => gunzip(gzipSync(new Uint8Array(2 ** 22)), "a.gz", 1000))).toMatch(
      /past the 1000 bytes/,
    );
  });

  test("a changed byte or a missing end is noticed", async () => {
    for (const compress of [gzipSync, deflateSync]) {
      const packed = compress("0123456789".repeat(9), { level: 0 });
      await refusalOf(() => inflate(packed.subarray(0, -20), "a"));
      packed[40] ^= 1;
      expect(await refusalOf(() => inflate(packed, "a"))).toMatch(/checksum/);
    }
  });
});
