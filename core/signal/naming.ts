// The user's words for a recording's channels.
import { advise, by, type Remedy } from "../advice.js";
import { InputError } from "../errors.js";
import { maximum } from "../math/statistics.js";
import {
  bareLabel,
  bipolarPair,
  electrodeKey,
  findLabel,
  isReferenceLabel,
  matchLabels,
  nearLabel,
  referenceOf,
  withoutRunningNumbers,
} from "../model/names/labels.js";
import type { Covariance, Recording } from "../model/recording.js";
import { warnWith, type Task } from "../task.js";
import { excerpt, listed } from "../words.js";

function noSuchChannel({ path, channels }: Recording, name: string, remedy: Remedy): InputError {
  const labels = channels.map((channel) => channel.name);
  const near = nearLabel(name, labels);
  const hint = near === undefined ? "" : `Did you mean "${near}"? `;
  const cause = `It has no channel "${name}". Its channels are ${listed(labels)}.`;
  return new InputError({ file: path, cause, ...advise`${hint}${remedy}` });
}

/** The channels that the user names. A name may also be an electrode's, and then means each pair that it is part of. */
export function namedChannels(recording: Recording, wanted: readonly string[] = []): Set<number> {
  const labels = recording.channels.map((channel) => channel.name);
  const indices = wanted.flatMap((name) => {
    const whole = findLabel(name, labels);
    const pairs = [...labels.keys()].filter((i) => findLabel(name, bipolarPair(labels[i]) ?? []).length > 0);
    if (whole.length > 0 || pairs.length > 0) return whole.length > 0 ? whole : pairs;
    throw noSuchChannel(recording, name, advise`Correct the name among the bad or good channels.`);
  });
  return new Set(indices);
}

/** Gives channels new names, in the recording and in all that refers to them. */
export function renameChannels<Noise extends Covariance>(
  recording: Recording,
  covariance: Noise | undefined,
  rename: Readonly<Record<string, string>> = {},
): { recording: Recording; covariance?: Noise } {
  const labels = recording.channels.map(({ name }) => name);
  const newNames = new Map<string, string>();
  for (const [name, newName] of Object.entries(rename)) {
    const meant = findLabel(name, labels);
    if (meant.length === 0)
      throw noSuchChannel(recording, name, advise`Correct the list of new names${by("analysis.rename")}.`);
    for (const c of meant) newNames.set(labels[c], Object.hasOwn(rename, labels[c]) ? rename[labels[c]] : newName);
  }
  const distinct = [...new Set(labels)];
  const renamedAll = (names: readonly string[]): string[] =>
    matchLabels(names, distinct).map((match, i) => newNames.get(distinct[match]) ?? names[i]);
  const renamed = <Named extends { readonly names: readonly string[] }>(named: Named): Named => ({
    ...named,
    names: renamedAll(named.names),
  });
  const channels = recording.channels.map((channel) => {
    const name = newNames.get(channel.name);
    if (name === undefined) return channel;
    // Two plugs that were exchanged get each other's names, and so each other's positions.
    const position = recording.channels[matchLabels([name], labels)[0]]?.position ?? channel.position;
    return { ...channel, name, position, reference: referenceOf(bareLabel(name) === name ? channel.name : name) };
  });
  return {
    recording: { ...recording, channels, projectors: recording.projectors?.map(renamed) },
    covariance: covariance && {
      ...renamed(covariance),
      bad: renamedAll(covariance.bad),
      projectors: covariance.projectors?.map(renamed),
    },
  };
}

/** Equal for the channels of one electrode. On a geodesic net "E7" is "7", and the number after the last is Cz. */
function keysOf({ channels }: Recording): string[] {
  const labels = withoutRunningNumbers(channels.map(({ name }) => name));
  const keys = labels.map((label) => electrodeKey(label).replace(/^e(?=\d+$)/, ""));
  const last = keys.indexOf(String(maximum(keys.map((key) => Number(key) || 0))));
  const numbered = labels.filter((_, c) => Number(keys[c]) > 0);
  return keys.map((key, c) => (c === last && isReferenceLabel(labels[c], numbered) ? "cz" : key));
}

/** Warns of each electrode to which the renaming gave a further channel. `chooseAmongTwins` then keeps one. */
export function warnOfTakenNames(original: Recording, renamed: Recording, task: Task): void {
  const { path, channels } = renamed;
  if (channels.every(({ name }, c) => name === original.channels[c].name)) return;
  const [before, after] = [original, renamed].map(keysOf);
  for (const key of new Set(after)) {
    const twins = [...after.keys()].filter((c) => after[c] === key);
    if (twins.every((c) => before[c] === before[twins[0]])) continue;
    const oldName = (c: number): string => excerpt(original.channels[c].name);
    const each = twins.map((c) => oldName(c) + (before[c] === key ? "" : ` (renamed ${excerpt(channels[c].name)})`));
    const usable = twins.filter((c) => channels[c].kind === "eeg" && !channels[c].bad);
    const references = new Set(usable.map((c) => channels[c].reference ?? referenceOf(channels[c].name)));
    const outcome =
      references.size > 1
        ? "their references differ, so each is used as that electrode"
        : `only ${oldName(usable[0] ?? twins[0])} is used, unless it is named as bad or another looks much more like EEG`;
    warnWith(
      task,
      `${path}: The channels ${listed(each)} now name one electrode, and ${outcome}.`,
      advise`Give each its own name${by("analysis.rename")}.`,
    );
  }
}
