// Prints the closing line of a test run. A skipped test, or a file that failed outside its tests, counts as a failure.
import { readFileSync } from "node:fs";

const { numPassedTests, numTotalTests, testResults } = JSON.parse(readFileSync(process.argv[2], "utf8"));
const brokenFiles = testResults.filter(
  ({ status, assertionResults }) => status === "failed" && assertionResults.every((test) => test.status !== "failed"),
);
const failed = numTotalTests - numPassedTests + brokenFiles.length;
console.log(`${numPassedTests} passed, ${failed} failed`);
process.exitCode = failed === 0 && numPassedTests > 0 ? 0 : 1;
