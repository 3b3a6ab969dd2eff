import type { Covariance, Recording } from "../model/recording.js";

/** A recording, with the marks and the noise covariance that the analysis gives it. */
export interface Session {
  readonly recording: Recording;
  readonly covariance?: Covariance & { readonly path: string };
}
