import { closest, distance } from "fastest-levenshtein";
import * as z from "zod";
import { refusal, type Problem } from "../../errors.js";
import { listed } from "../../words.js";

type Issue = z.core.$ZodIssue;
type JsonSchema = z.core.JSONSchema.BaseSchema;

const MOST_PROBLEMS = 10;
const KINDS: Readonly<Record<string, string>> = {
  string: "text in quotes",
  boolean: "true or false",
  integer: "a whole number",
};

function isWrongKind(issue: Issue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === "invalid_union") return issue.errors.every((issues) => issues.some(isWrongKind));
  return issue.code === "invalid_type" || issue.code === "invalid_value";
}

/** Of a key with several forms, reports on the form that the user came nearest to. */
function nearestIssues(issue: Issue): Issue[] {
  if (issue.code !== "invalid_union") return [issue];
  const forms = issue.errors.filter((issues) => !issues.some(isWrongKind));
  if (forms.length === 0) return [issue];
  const misfit = (issues: Issue[]): number =>
    issues.reduce((sum, each) => sum + (each.code === "unrecognized_keys" ? 1.5 * each.keys.length : 1), 0);
  const nearest = forms.reduce((a, b) => (misfit(b) < misfit(a) ? b : a));
  return nearest.flatMap((each) => nearestIssues({ ...each, path: [...issue.path, ...each.path] }));
}

function formsOf(schema: unknown): JsonSchema[] {
  if (typeof schema !== "object" || schema === null) return [];
  const { anyOf, oneOf } = schema as JsonSchema;
  return (anyOf ?? oneOf)?.flatMap(formsOf) ?? [schema as JsonSchema];
}

function formsAt(root: JsonSchema, path: readonly PropertyKey[]): JsonSchema[] {
  const child = (form: JsonSchema, step: PropertyKey): unknown =>
    typeof step === "number"
      ? (form.prefixItems?.[step] ?? form.items)
      : (form.properties?.[String(step)] ?? form.additionalProperties);
  return path.reduce((forms, step) => forms.flatMap((form) => formsOf(child(form, step))), formsOf(root));
}

function expected(forms: readonly JsonSchema[]): string {
  const describe = (form: JsonSchema): string[] => {
    const choices = form.enum ?? (form.const === undefined ? undefined : [form.const]);
    if (choices) return choices.map((choice) => JSON.stringify(choice));
    if (form.type === "array") return [form.prefixItems ? `a list of ${form.prefixItems.length}` : "a list"];
    if (form.type === "object")
      return [form.required?.length ? `{${form.required.map((key) => `"${key}": …`).join(", ")}}` : "an object"];
    return [KINDS[String(form.type)] ?? "a number"];
  };
  return [...new Set(forms.flatMap(describe))].join(", or ");
}

const keysOf = (forms: readonly JsonSchema[]): string[] =>
  [...new Set(forms.flatMap((form) => Object.keys(form.properties ?? {})))].filter((key) => key !== "$schema");

/** "head.surfaces[1]", in quotes. */
function quoted(path: readonly PropertyKey[]): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`));
  return `"${steps.join("").slice(1)}"`;
}

/** Where a key of this name belongs, if that is the top level or one object in it. */
function homeOf(key: string, root: JsonSchema): string | undefined {
  const top = keysOf([root]);
  if (top.includes(key)) return "at the top level";
  const homes = top.filter((parent) => keysOf(formsAt(root, [parent])).includes(key));
  return homes.length === 1 ? `in "${homes[0]}"` : undefined;
}

function unknownKey(key: string, path: readonly PropertyKey[], root: JsonSchema, file: string): Problem {
  const known = keysOf(formsAt(root, path));
  const cause = `The key "${key}"${path.length > 0 ? ` in ${quoted(path)}` : ""} is unknown.`;
  const nearest = closest(key.toLowerCase(), known);
  const guess = `Did you mean "${nearest}"?`;
  if (distance(key.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, key.length / 3))
    return { file, cause, remedy: guess };
  const home = homeOf(key, root);
  return { file, cause, remedy: home ? `It belongs ${home}.` : `${guess} The keys here are ${listed(known, 20)}.` };
}

function explain(issue: Issue, input: unknown, root: JsonSchema, file: string): Problem[] {
  const { path, code } = issue;
  if (code === "unrecognized_keys")
    return issue.keys.slice(0, MOST_PROBLEMS).map((key) => unknownKey(key, path, root, file));
  const wanted = expected(formsAt(root, path));
  const value = path.reduce((at, step) => (at as Record<PropertyKey, unknown> | undefined)?.[step], input);
  if (value === undefined && code !== "custom" && path.length > 0)
    return [{ file, cause: `The key ${quoted(path)} is missing.`, remedy: `Add it: ${wanted}.` }];
  const isPlain = value === null || ["string", "number", "boolean"].includes(typeof value);
  const shown = typeof value === "string" ? JSON.stringify(value).slice(0, 60) : isPlain && String(value);
  const subject = path.length > 0 ? `The value of ${quoted(path)}` : "Its content";
  const isKind = ["invalid_type", "invalid_value", "invalid_union"].includes(code);
  return [
    {
      file,
      cause: `${subject}${shown ? ` is ${shown}, which` : ""} is not valid.`,
      remedy: isKind ? `Give ${wanted}.` : `${issue.message.replace(/\.$/, "")}.`,
    },
  ];
}

/** Checks parsed JSON against a schema. The refusal names each key at fault, misspelt ones first. */
export function validate<Schema extends z.ZodType>(schema: Schema, input: unknown, file: string): z.output<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const root = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
  const issues = result.error.issues.flatMap(nearestIssues);
  const misspelt = issues.filter((issue) => issue.code === "unrecognized_keys");
  const first = (misspelt.length > 0 ? misspelt : issues).slice(0, MOST_PROBLEMS);
  throw refusal(first.flatMap((issue) => explain(issue, input, root, file)));
}
