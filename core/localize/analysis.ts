import * as z from "zod";
import { INVERSE_METHOD_NAMES } from "../inverse/index.js";
import { LATENCIES } from "../signal/average.js";

const path = z.string().min(1);
const off = z.literal("off");
const interval = z
  .tuple([z.number(), z.number()])
  .refine(([start, end]) => start < end, "The first number must be less than the second");

/**
 * Every choice made between a recording and a result: the study's `analysis` key, and the flags of `localize`.
 * Times are in seconds, frequencies in Hz, and paths relative to the study.
 */
export const analysisSchema = z
  .strictObject({
    recording: path.optional(),
    /** Which of the evoked responses in the file. */
    condition: z.string().optional(),
    noiseCov: path.optional(),
    /** What to localise: one instant, the average of the marks with each label, or the rhythm in a window. */
    time: z.number().optional(),
    events: z.array(z.string().trim().min(1)).min(1).optional(),
    seizure: interval.optional(),
    /** A list, or a file of them. They take the place of the recording's own, except for its boundaries and artefacts. */
    marks: z.union([path, z.array(z.strictObject({ time: z.number(), label: z.string() }))]).optional(),
    /** The times of suggested spikes that a reader has rejected. They are not suggested again, and change no result. */
    rejected: z.array(z.number()).optional(),
    /** An edge of 0 leaves that side open. */
    band: z
      .union([
        off,
        z
          .tuple([z.number().min(0), z.number().min(0)])
          .refine(([low, high]) => high === 0 || low < high, "The low edge must be below the high edge")
          .refine(([low]) => low === 0 || low >= 0.05, "The low edge must be 0, or at least 0.05 Hz"),
      ])
      .optional(),
    /** By default the mains frequency is looked for. */
    notch: z.union([off, z.number().min(10)]).optional(),
    /** For a channel whose own name matches no electrode, the name that it goes by everywhere else. */
    rename: z.record(z.string(), z.string().min(1)).optional(),
    badChannels: z.array(z.string()).optional(),
    /** Channels to use even though they are marked or found bad. */
    goodChannels: z.array(z.string()).optional(),
    baseline: z.union([off, interval]).optional(),
    align: z.boolean().optional(),
    /** Which moment of an averaged spike the result leads with. */
    latency: z.enum(LATENCIES).optional(),
    method: z.enum(INVERSE_METHOD_NAMES).optional(),
    orientation: z.enum(["free", "fixed"]).optional(),
    /** The signal-to-noise ratio that sets the regularisation. */
    snr: z.number().min(0.1).max(1000).optional(),
    /** Whether to cross-check with the other methods and to find the 95 % region. */
    uncertainty: z.boolean().optional(),
    /** The true skull conducts between 1/this and this times as well as the model's, 95 times in 100. */
    skullFactor: z.number().min(1).max(10).optional(),
    /** The standard deviation of the electrodes' places, along each direction on the scalp. */
    electrodeErrorMm: z.number().min(0).max(20).optional(),
  })
  .refine(
    ({ time, events, seizure }) => [time, events, seizure].filter((target) => target !== undefined).length <= 1,
    'Only one of "time", "events" and "seizure" may be given',
  );

export type Analysis = z.infer<typeof analysisSchema>;
