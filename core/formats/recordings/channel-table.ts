// BIDS's channels.tsv.
import { InputError } from "../../errors.js";
import { areContacts, areScalpSites } from "../../model/names/contacts.js";
import { bipolarPair, electrodeKey, pairLabels, referenceOf } from "../../model/names/labels.js";
import { sitesOf } from "../../model/names/sites.js";
import type { Task } from "../../task.js";
import { excerpt, listed } from "../../words.js";
import type { Files } from "../files.js";
import { readLabelledText } from "../text/labelled.js";
import { findHeader, splitTable } from "../text/table.js";
import { isImplantedType, isSourceDensity, kindOfType, labelledChannel, type StoredChannel } from "./channels.js";
import { withReferences } from "./references.js";
import type { StoredRecording } from "./stored.js";
import { withListedUnits } from "./units.js";

const COLUMNS = { name: /^name$/, type: /^type$/, units: /^units?$/, status: /^status$/, reference: /^reference$/ };

type ChannelRow = Record<keyof typeof COLUMNS, string>;

async function readChannelRows(files: Files, path: string, task: Task): Promise<ChannelRow[]> {
  const table = splitTable(await readLabelledText(files, path, task), path);
  const header = findHeader(table, COLUMNS, ["name"]);
  if (!header)
    throw new InputError({ file: path, cause: 'It has no column "name".', remedy: "Add it, as BIDS requires." });
  const rows = [...table.rows()].filter(({ line }) => line > header.line);
  return rows.map(({ cells }) => {
    const cell = (key: keyof ChannelRow): string => (cells[header.columns[key] ?? -1] ?? "").replace(/^n\/a$/i, "");
    const word = (key: keyof ChannelRow): string => cell(key).normalize("NFKC").replace(/\.$/, "");
    return {
      name: cell("name"),
      type: word("type"),
      units: cell("units"),
      status: word("status"),
      reference: cell("reference"),
    };
  });
}

/** The electrode that a label is about: "Fp1" for "Fp1-A1", for "Ch1: Fp1 (uV)", and for the input "A1_Fp1". */
function electrodeIn(label: string): string {
  const words = label.split(/[^\p{L}\d]+/u);
  const first = bipolarPair(label)?.[0];
  if (first !== undefined && !/^[ab]\d+_/i.test(label)) return first;
  return words.findLast((word) => sitesOf([word])[0]) ?? label;
}

/** For each channel the index of the row that names it, or else of one that names its electrode, or -1. */
function rowsByName(channels: readonly string[], rows: readonly string[]): number[] {
  const matches = pairLabels(channels, rows);
  const left = [...channels.keys()].filter((c) => matches[c] < 0);
  const spare = [...rows.keys()].filter((row) => !matches.includes(row));
  const loosely = pairLabels(
    left.map((c) => electrodeIn(channels[c])),
    spare.map((row) => electrodeIn(rows[row])),
  );
  left.forEach((c, k) => (matches[c] = spare[loosely[k]] ?? -1));
  // The input C3 of an amplifier's lettered bank is not the electrode C3, which the table may put elsewhere.
  const [isContact, isSite] = [areContacts(channels), areScalpSites(rows)];
  return matches.map((row, c) => (isContact[c] && isSite[row] ? -1 : row));
}

/** Names decide. Only channels that no name can match take the row in their place, if all the others are in theirs. */
function matchRows(
  channels: readonly string[],
  rows: readonly ChannelRow[],
  path: string,
  task: Task,
): (ChannelRow | undefined)[] {
  const names = rows.map(({ name }) => name);
  const matches = rowsByName(channels, names);
  const unmatched = channels.filter((_, c) => matches[c] < 0);
  if (rows.length === channels.length && matches.every((row, c) => row < 0 || row === c)) {
    const renamed = channels.flatMap((name, c) => (matches[c] < 0 && names[c] ? `${name} → ${names[c]}` : []));
    if (renamed.length > 0)
      task.warn(
        `${path}: Only the order of its rows says which channels these are. Check it: ${listed(renamed.map(excerpt), 8)}.`,
      );
    return [...rows];
  }
  if (unmatched.length > 0)
    task.warn(`${path}: It does not list ${listed(unmatched.map(excerpt), 8)}, which stay as the recording has them.`);
  const lost = rows.filter(({ status }, row) => /^bad$/i.test(status) && !matches.includes(row));
  const lostNames = lost.map(({ name }) => excerpt(name));
  if (lost.length > 0) task.warn(`${path}: It calls ${listed(lostNames, 8)} bad, but no channel has such a name.`);
  return matches.map((row) => rows[row]);
}

/** The row's name, unless the channel's own says more of what that electrode is measured against, or says otherwise. */
function nameOf(own: string, given: string): string {
  const against = (name: string): string => {
    const pair = bipolarPair(name);
    return pair && pair[0] === electrodeIn(name) ? electrodeKey(pair[1]) : referenceOf(name);
  };
  const isSame = electrodeKey(electrodeIn(own)) === electrodeKey(electrodeIn(given));
  return given === "" || (isSame && against(own) !== "" && against(own) !== against(given)) ? own : given;
}

function described(channel: StoredChannel, row: ChannelRow, wasVoltage: boolean): StoredChannel {
  const name = nameOf(channel.name, row.name);
  const untyped = wasVoltage ? channel.kind : labelledChannel(name, channel.rateHz, channel.unit).kind;
  return {
    ...channel,
    name,
    kind: row.type === "" || channel.unit !== "V" ? untyped : kindOfType(row.type),
    // Some programs export a current source density as microvolts, and only the table tells.
    unit: isSourceDensity(row.units) ? row.units : channel.unit,
    bad: channel.bad || /^bad$/i.test(row.status),
    implanted: row.type === "" ? channel.implanted : isImplantedType(row.type),
  };
}

/** The recording with the names, types, units, states and references that the table gives its channels. */
export async function withChannelTable(
  files: Files,
  path: string,
  recording: StoredRecording,
  task: Task,
): Promise<StoredRecording> {
  const own = recording.channels.map(({ name }) => name);
  const rows = matchRows(own, await readChannelRows(files, path, task), path, task);
  const column = (key: keyof ChannelRow): string[] => rows.map((row) => row?.[key] ?? "");
  const unknown = [...new Set(column("status"))].filter((status) => !/^(good|bad|)$/i.test(status));
  if (unknown.length > 0)
    task.warn(
      `${path}: A status is "good" or "bad". Channels whose status is ${listed(unknown.map(excerpt), 8)} are taken to be good.`,
    );
  const scaled = await withListedUnits(recording, column("units"), path, task);
  const tabled = rows.map((row, c) =>
    row ? described(scaled[c], row, recording.channels[c].unit === "V") : scaled[c],
  );
  const renamed = tabled.filter(({ name }, c) => name !== own[c]).length;
  task.note(`${path}: It gives the channels' types and states${renamed > 0 ? `, and new names for ${renamed}` : ""}.`);
  const channels = withReferences(tabled, column("reference"), path, task);
  const projectors = recording.projectors?.map((projector) => ({
    ...projector,
    names: projector.names.map((name) => channels[own.indexOf(name)]?.name ?? name),
  }));
  return { ...recording, channels, projectors };
}
