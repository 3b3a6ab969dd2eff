// A head's wires and tensor regions, for other viewers.
import { writeGifti } from "../../formats/meshes/gifti.js";
import { writeVtk } from "../../formats/meshes/vtk-writer.js";
import { writeTable } from "../../formats/text/table.js";
import { writeTck } from "../../formats/tracts/tck.js";
import { symmetricEigen, type Matrix3 } from "../../geometry/matrix3.js";
import { flipTriangles, signedVolume, triangleCount, type Mesh } from "../../geometry/mesh.js";
import type { Vec3 } from "../../geometry/vector.js";
import { joinMeshes, withoutUnusedVertices } from "../../geometry/weld.js";
import { segmentOf } from "../../head/fibers/lay.js";
import type { Fiber, Head } from "../../model/head.js";

export const WHITE_MATTER_FILES = ["wires.tck", "wires.vtk", "regions.vtk", "regions.surf.gii", "regions.tsv"] as const;

type Files = Partial<Record<(typeof WHITE_MATTER_FILES)[number], string | Uint8Array>>;

export interface TensorRegion {
  readonly name: string;
  /** Closed, and wound outward. */
  readonly mesh: Mesh;
  /** In S/m. */
  readonly tensor: Matrix3;
  /** Of best conduction, and the greatest eigenvalue over the least. */
  readonly direction: Vec3;
  readonly ratio: number;
}

/** Every tissue that has a tensor. */
export function tensorRegions({ tissues, surfaces, vertices }: Head): TensorRegion[] {
  return tissues.flatMap(({ name, conductivity }, tissue) => {
    if (conductivity.kind !== "tensor") return [];
    const triangles = surfaces.flatMap(({ inside, outside, triangles: own }) =>
      inside === tissue ? [...own] : outside === tissue ? [...flipTriangles(own)] : [],
    );
    const { values, vectors } = symmetricEigen(conductivity.tensor);
    const mesh = withoutUnusedVertices({ vertices, triangles: Uint32Array.from(triangles) });
    return [{ name, mesh, tensor: conductivity.tensor, direction: vectors[2], ratio: values[2] / values[0] }];
  });
}

function wireFiles(fibers: readonly Fiber[]): Files {
  let first = 0;
  const segments = fibers.flatMap(({ points, radii, conductances }, wire) => {
    const start = first;
    first += points.length / 3;
    return Array.from(radii, (radius, k) => ({
      ends: [start + k, start + k + 1],
      wire,
      radius,
      conductance: conductances[k],
      ...segmentOf(points, k),
    }));
  });
  const fields = {
    wire: segments.map(({ wire }) => [wire]),
    radius_mm: segments.map(({ radius }) => [1e3 * radius]),
    conductance_S_m: segments.map(({ conductance }) => [conductance]),
    direction: segments.map(({ axis }) => axis),
  };
  const points = fibers.flatMap((fiber) => [...fiber.points]);
  return {
    "wires.tck": writeTck(fibers.map((fiber) => fiber.points)),
    "wires.vtk": writeVtk({ points, kind: "LINES", cells: segments.map(({ ends }) => ends), fields }),
  };
}

function regionFiles(regions: readonly TensorRegion[]): Files {
  const { vertices, triangles } = joinMeshes(regions.map(({ mesh }) => mesh));
  const cells = Array.from({ length: triangles.length / 3 }, (_, t) => triangles.subarray(3 * t, 3 * t + 3));
  const each = (value: (region: TensorRegion, k: number) => readonly number[]): (readonly number[])[] =>
    regions.flatMap((region, k) => new Array<readonly number[]>(triangleCount(region.mesh)).fill(value(region, k)));
  const fields = {
    region: each((_, k) => [k + 1]),
    ratio: each(({ ratio }) => [ratio]),
    direction: each(({ direction }) => direction),
    conductivity_S_per_m: each(({ tensor }) => tensor.flat()),
  };
  const headings = [
    "region",
    "tissue",
    "volume (cm3)",
    "ratio",
    ...["xx", "yy", "zz", "xy", "xz", "yz"].map((entry) => `conductivity ${entry} (S/m)`),
  ];
  const rows = regions.map(({ name, mesh, ratio, tensor: [x, y, z] }, k) => [
    k + 1,
    name,
    ...[1e6 * signedVolume(mesh), ratio, x[0], y[1], z[2], x[1], x[2], y[2]].map((value) =>
      Number(value.toPrecision(6)),
    ),
  ]);
  return {
    "regions.vtk": writeVtk({ points: vertices, kind: "POLYGONS", cells, fields }),
    "regions.surf.gii": writeGifti({ vertices: vertices.map((metres) => 1e3 * metres), triangles }),
    "regions.tsv": writeTable([headings, ...rows], "\t"),
  };
}

/** In millimetres in the head's frame. Empty if the head has neither wires nor a tensor. */
export function whiteMatterFiles(head: Head): Files {
  const regions = tensorRegions(head);
  return { ...(head.fibers?.length && wireFiles(head.fibers)), ...(regions.length > 0 && regionFiles(regions)) };
}
