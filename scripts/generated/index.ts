import { format, resolveConfig } from "prettier";
import { z } from "zod";
import { studySchema } from "../../core/study/schema/index.js";
import { packagePath } from "../../host/package.js";
import { drawIcon } from "./icon.js";
import { thirdPartyNotices } from "./notices.js";

const SCHEMA_FILE = "docs/study.schema.json";

/** Draft 7 is the one that editors understand best. */
async function studyJsonSchema(): Promise<string> {
  const schema = {
    title: "headfield study",
    description: "The keys are explained in study.md. `headfield check` also applies the rules that join several keys.",
    ...z.toJSONSchema(studySchema, { io: "input", target: "draft-7" }),
  };
  return format(JSON.stringify(schema), { ...(await resolveConfig(packagePath(SCHEMA_FILE))), parser: "json" });
}

export const GENERATED: Readonly<Record<string, () => string | Uint8Array | Promise<string>>> = {
  [SCHEMA_FILE]: studyJsonSchema,
  "THIRD-PARTY-NOTICES.txt": thirdPartyNotices,
  "packaging/icon.png": drawIcon,
};
