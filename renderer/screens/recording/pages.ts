// Fetches the page in view. The next one is fetched while it is read, so turning to it costs only the drawing.
import { computed, watch, type ShallowRef } from "vue";
import type { Argument } from "../../../host/service/calls.js";
import type { Page } from "../../../host/service/views.js";
import { clamp } from "../../drawing/canvas.js";
import { call } from "../../service.js";
import { useDocument } from "../../stores/document.js";
import { useLatest } from "../../stores/latest.js";
import { useMarks } from "../../stores/marks.js";
import { usePipeline } from "../../stores/pipeline.js";
import { useViewer } from "./viewer.js";

/** The page in view, and those on either side of it. */
const KEPT = 3;

/** `width` is in pixels. The pages are kept only as long as the view, which goes when the recording is rewritten. */
export function usePages(width: () => number): { page: ShallowRef<Page | undefined>; isBusy: ShallowRef<boolean> } {
  const doc = useDocument();
  const pipeline = usePipeline();
  const marks = useMarks();
  const viewer = useViewer();
  const kept = new Map<string, Promise<Page>>();

  function pageFor(asked: Argument<"page">): Promise<Page> {
    const key = JSON.stringify(asked);
    const page = kept.get(key) ?? call("page", asked);
    kept.delete(key);
    kept.set(key, page);
    if (kept.size > KEPT) kept.delete([...kept.keys()][0]);
    page.catch(() => kept.delete(key));
    return page;
  }

  /** As text, so that a change that does not touch the page, such as a new mark, asks for none. */
  const questionText = computed(() => {
    if (pipeline.recording.status !== "done" || width() <= 0) return "";
    const { recording, condition, rename, events, marks: file } = doc.analysis;
    const analysis = { recording, condition, rename, events, marks: typeof file === "string" ? file : undefined };
    const { start, seconds, montage, filter } = viewer;
    const columns = clamp(Math.round(width()), 16, 4096);
    return JSON.stringify({ analysis, start, seconds, columns, montage, filter, bad: [...marks.badChannels.keys()] });
  });
  const question = computed(() =>
    questionText.value ? (JSON.parse(questionText.value) as Argument<"page">) : undefined,
  );
  const { answer: page, isBusy } = useLatest("page", () => question.value, pageFor);

  watch(page, (shown, before) => {
    if (!shown || !question.value || isBusy.value) return;
    const way = before && shown.start < before.start ? -1 : 1;
    const start = clamp(shown.start + way * shown.seconds, viewer.span[0], viewer.span[1] - shown.seconds);
    void pageFor({ ...question.value, start });
  });

  return { page, isBusy };
}
