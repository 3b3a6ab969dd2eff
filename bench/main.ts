// npm run bench -- [name …]: each file beside this one is a benchmark. Run them on an idle machine.
import { readdirSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { packagePath } from "../host/package.js";

const USUAL = ["whole-job", "kernels", "thesis"];

const known = readdirSync(packagePath("bench"))
  .filter((name) => name.endsWith(".ts") && name !== "main.ts")
  .map((name) => name.slice(0, -3));
const asked = process.argv.slice(2);
const names = asked.includes("all") ? known : asked.length > 0 ? asked : USUAL;
const unknown = names.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: all, ${known.join(", ")}.`);
  process.exit(2);
}
console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}`);
for (const name of names) {
  console.log(`\n## ${name}`);
  await ((await import(`./${name}.js`)) as { run(): Promise<void> }).run();
}
