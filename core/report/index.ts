import { htmlPage, markup, type Markup } from "../drawing/markup.js";
import { hasPlace } from "../localize/result/result.js";
import { checkpoint, type Task } from "../task.js";
import { eegPage } from "./eeg-page.js";
import type { ReportInput } from "./layout.js";
import { methodsPage } from "./methods-page.js";
import { sourcePage } from "./source-page.js";
import { STYLE } from "./style.js";
import { summaryPage } from "./summary-page.js";
import { whatWasLocalised } from "./words.js";

/** The pages of one finding: its EEG, and its source if the verdict gives one. */
function findingPages(index: number, input: ReportInput): Markup {
  const [finding, described] = [input.localization.findings[index], input.result.findings[index]];
  const title = (part: string): Markup =>
    markup`<h2>Finding ${index + 1}, “${described.label}”: ${part} <small>${whatWasLocalised(described, input.result)}</small></h2>`;
  return markup`<section>${title("EEG")}${eegPage(finding, described, input)}</section>
${hasPlace(described) && markup`<section>${title("source")}${sourcePage(finding, described, input)}</section>`}`;
}

/** One HTML file with its pictures inside, and no scripts. Laid out for A4. */
export async function renderReport(input: ReportInput, task: Task): Promise<string> {
  const { findings } = input.result;
  const pages: Markup[] = [];
  for (const index of findings.keys()) {
    await checkpoint(task, "Drawing the report", index / findings.length);
    pages.push(findingPages(index, input));
  }
  return htmlPage("EEG source localisation", STYLE, [summaryPage(input.result), pages, methodsPage(input)]);
}
