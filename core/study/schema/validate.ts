import { closest, distance } from "fastest-levenshtein";
import { z } from "zod";
import { refusal, type Problem } from "../../errors.js";
import { listed } from "../../words.js";

type Issue = z.core.$ZodIssue;
type JsonSchema = z.core.JSONSchema.BaseSchema;

const MOST_PROBLEMS = 10;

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
    return [{ string: "text in quotes", boolean: "true or false" }[String(form.type)] ?? "a number"];
  };
  return [...new Set(forms.flatMap(describe))].join(", or ");
}

function explain(issue: Issue, input: unknown, root: JsonSchema, file: string): Problem[] {
  const steps = issue.path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`));
  const key = `"${steps.join("").slice(1)}"`;
  const forms = formsAt(root, issue.path);
  if (issue.code === "unrecognized_keys") {
    const known = [...new Set(forms.flatMap((form) => Object.keys(form.properties ?? {})))].filter((k) => k[0] !== "$");
    return issue.keys.slice(0, MOST_PROBLEMS).map((unknown) => {
      const nearest = closest(unknown.toLowerCase(), known);
      const isNear = distance(unknown.toLowerCase(), nearest) <= Math.max(2, unknown.length / 3);
      const others = isNear ? "" : ` The keys here are ${listed(known, 20)}.`;
      const cause = `The key "${unknown}"${steps.length > 0 ? ` in ${key}` : ""} is unknown.`;
      return { file, cause, remedy: `Did you mean "${nearest}"?${others}` };
    });
  }
  const value = issue.path.reduce((at, step) => (at as Record<PropertyKey, unknown> | undefined)?.[step], input);
  if (value === undefined && issue.code !== "custom")
    return [{ file, cause: `The key ${key} is missing.`, remedy: `Add it: ${expected(forms)}.` }];
  const shown = typeof value === "object" && value !== null ? "" : ` is ${JSON.stringify(value)?.slice(0, 60)}, which`;
  const cause = `${steps.length > 0 ? `The value of ${key}` : "The study"}${value === undefined ? "" : shown} is not valid.`;
  const isKind = ["invalid_type", "invalid_value", "invalid_union"].includes(issue.code);
  return [{ file, cause, remedy: isKind ? `Give ${expected(forms)}.` : `${issue.message.replace(/\.$/, "")}.` }];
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
