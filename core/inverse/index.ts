import type { Task } from "../task.js";
import type { Gain } from "./gain.js";
import type { Inverse, InverseMethod } from "./method.js";
import * as methods from "./methods/index.js";
import type { Whitener } from "./whitener.js";

export type InverseMethodName = keyof typeof methods;

export const INVERSE_METHODS: Readonly<Record<InverseMethodName, InverseMethod>> = methods;

export const INVERSE_METHOD_NAMES = (Object.keys(methods) as InverseMethodName[]).sort(
  (a, b) => methods[a].order - methods[b].order,
);

export const DEFAULT_METHOD: InverseMethodName = "sloreta";

/** The signal-to-noise ratio that sets the regularisation. */
export const DEFAULT_SNR = 3;

export function makeInverse(
  gain: Gain,
  whitener: Whitener,
  { method = DEFAULT_METHOD, snr = DEFAULT_SNR }: { method?: InverseMethodName; snr?: number },
  task: Task,
): Promise<Inverse> {
  return INVERSE_METHODS[method].prepare(gain, whitener, snr, task);
}

/** The methods that check the one that leads. */
export function crossChecksOf(leading: InverseMethodName): InverseMethodName[] {
  return INVERSE_METHOD_NAMES.filter((name) => name !== leading && INVERSE_METHODS[name].crossCheck !== "none");
}
