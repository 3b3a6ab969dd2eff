export interface SourceSpace {
  /** x, y, z of each source, in metres. */
  readonly positions: Float64Array;
  /** Unit vectors, for fixed orientations, when the sources are a cortex or their table has them. */
  readonly normals?: Float64Array;
  /** When the sources are the vertices of a cortex mesh. */
  readonly triangles?: Uint32Array;
  /** In metres, when the sources are a grid. */
  readonly spacing?: number;
}

export interface PlacedSources extends SourceSpace {
  /** For each source, the index of the conducting tissue that holds it. */
  readonly tissues: Int32Array;
  /** For each source, the distance to the nearest surface, in metres. */
  readonly clearances: Float64Array;
  /** For each source, an estimate of the relative error that the mesh leaves in its leadfield. */
  readonly expectedErrors: Float64Array;
}

export function sourceCount({ sources }: { sources: SourceSpace }): number {
  return sources.positions.length / 3;
}
