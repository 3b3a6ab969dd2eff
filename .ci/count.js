// Prints the closing line of a run of the sets, from the JSON report of each. These count as failures too: a skipped test,
// a file that failed outside its tests, a set that ran nothing, and a file of tests that no set ran.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, resolve } from "node:path";

const HAS_TESTS = /import \{[^}]*\b(test|it|describe)\b[^}]*\} from "vitest"/;

let [passed, failed] = [0, 0];
const fail = (reason) => (failed++, console.error(reason));

const ran = new Set();
for (const report of process.argv.slice(2)) {
  const files = existsSync(report) ? JSON.parse(readFileSync(report, "utf8")).testResults : [];
  if (files.length === 0) fail(`The set ${basename(report, ".json")} ran nothing.`);
  for (const { name, status, assertionResults: tests } of files) {
    ran.add(name);
    for (const test of tests) {
      if (test.status === "passed") passed++;
      else fail(`${test.status}: ${test.fullName} (${name})`);
    }
    if (status === "failed" && tests.every((test) => test.status !== "failed"))
      fail(`${name} failed outside its tests.`);
  }
}
for (const name of readdirSync("test", { recursive: true })) {
  const path = resolve("test", name);
  if (/\.[cm]?[jt]s$/.test(name) && !ran.has(path) && HAS_TESTS.test(readFileSync(path, "utf8")))
    fail(`No set ran ${path}.`);
}
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed === 0 && passed > 0 ? 0 : 1;
