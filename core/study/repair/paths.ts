/** Under these keys a study holds names, which a file may happen to bear too. */
const NOT_PATHS = [
  "tissues",
  "tags",
  "names",
  "inside",
  "outside",
  "filling",
  "replaces",
  "montage",
  "implanted",
  "units",
  "analysis",
  "doubts",
];

/** A copy of a study's JSON in which each text that may be a path is replaced. */
export async function mapPaths(json: unknown, replace: (text: string) => Promise<string>): Promise<unknown> {
  if (typeof json === "string") return replace(json);
  if (Array.isArray(json)) return Promise.all(json.map((item) => mapPaths(item, replace)));
  if (typeof json !== "object" || json === null) return json;
  const entries = Object.entries(json).map(async ([key, value]) => [
    key,
    NOT_PATHS.includes(key) ? value : await mapPaths(value, replace),
  ]);
  return Object.fromEntries(await Promise.all(entries));
}
