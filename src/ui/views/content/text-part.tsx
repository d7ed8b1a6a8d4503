import { Download } from "lucide-react";
import { use, useMemo, useState, type ReactNode } from "react";
import {
  canRenderMarkdown,
  EAGER_LENGTH,
  essence,
  isHtml,
  jsonInText,
  looksLikeJson,
  markdownLikelihood,
} from "../../../core/content/detect";
import { findRecords } from "../../../core/content/records";
import { isWrappedResult } from "../../../core/content/tool-result";
import { describeJsonError, parseJson } from "../../../core/json/parse";
import type { Json } from "../../../core/json/value";
import { IconButton } from "../../kit/button";
import { CopyButton } from "../../kit/copy-button";
import { download } from "../../kit/download";
import { Offline } from "../../kit/offline";
import { Segmented } from "../../kit/segmented";
import { JsonTree } from "../viewer/json-tree";
import { isLongText, TextView } from "../viewer/text-view";
import { HtmlPreview } from "./html-preview";
import { Markdown } from "./markdown";
import { Note, PartBox } from "./parts";
import { RecordsTable } from "./rare-parts";

type View = "Unwrapped" | "Tree" | "Table" | "Markdown" | "Preview" | "Source";

type Props = {
  heading: ReactNode;
  text: string;
  mimeType?: string;
  /** What its Markdown view shows, if not the text as it is. */
  markdown?: string;
  /** A name to save it under. Text that has one can be downloaded at any length. */
  fileName?: string;
  /** Shows a tool result that was found inside the text. */
  renderWrapped?: (result: Json) => ReactNode;
};

/** The ways to read a text besides its source, and the one to begin with. */
function viewsOf(text: string, mimeType: string | undefined, canUnwrap: boolean): { views: View[]; first: View } {
  const json = jsonInText(text);
  if (json !== undefined) {
    if (canUnwrap && isWrappedResult(json)) return { views: ["Unwrapped", "Tree"], first: "Unwrapped" };
    const records = findRecords(json);
    return { views: records ? ["Tree", "Table"] : ["Tree"], first: records?.complete ? "Table" : "Tree" };
  }
  if (looksLikeJson(text)) return { views: text.length > EAGER_LENGTH ? ["Tree", "Table"] : ["Tree"], first: "Source" };
  if (isHtml(text, mimeType)) return { views: ["Preview"], first: "Source" };
  const type = essence(mimeType);
  const likelihood = type === "text/markdown" ? "clearly" : markdownLikelihood(text);
  if (likelihood === "no" || !canRenderMarkdown(text)) return { views: [], first: "Source" };
  const declaredOtherwise = type !== "" && type !== "text/markdown";
  return { views: ["Markdown"], first: likelihood === "clearly" && !declaredOtherwise ? "Markdown" : "Source" };
}

export function TextPart({ heading, text, markdown = text, mimeType, fileName, renderWrapped }: Props) {
  const canUnwrap = renderWrapped !== undefined;
  const { views: all, first } = useMemo(() => viewsOf(text, mimeType, canUnwrap), [text, mimeType, canUnwrap]);
  // No policy stops a previewed page's `preconnect`, which would tell a host that the file was opened.
  const views = use(Offline) ? all.filter((one) => one !== "Preview") : all;
  // A choice holds for one text, so that the next huge one is not parsed unasked.
  const [chosen, setChosen] = useState<{ text: string; view: View }>();
  const view = chosen?.text === text ? chosen.view : first;
  const windowHasActions = view === "Source" && isLongText(text);
  const actions = (
    <>
      {views.length > 0 && (
        <Segmented
          label="View of the text"
          options={[...views, "Source"]}
          value={view}
          onChange={(next) => setChosen({ text, view: next })}
        />
      )}
      {!windowHasActions && <CopyButton iconOnly label="Copy source" text={() => text} />}
      {!windowHasActions && fileName && (
        <IconButton icon={Download} label={`Download ${fileName}`} onClick={() => download(fileName, text)} />
      )}
    </>
  );
  return (
    <PartBox heading={heading} actions={actions}>
      {view === "Source" ? (
        <TextView
          text={text}
          label="text"
          fileName={fileName ?? (looksLikeJson(text) ? "result.json" : "result.txt")}
        />
      ) : view === "Markdown" ? (
        <Markdown text={markdown} />
      ) : view === "Preview" ? (
        <HtmlPreview html={text} />
      ) : (
        <ParsedText text={text} view={view} renderWrapped={renderWrapped} />
      )}
    </PartBox>
  );
}

function ParsedText({ text, view, renderWrapped }: Pick<Props, "text" | "renderWrapped"> & { view: View }) {
  const parsed = useMemo(() => parseJson(text), [text]);
  if (!parsed.ok)
    return <Note>This is not JSON: {describeJsonError(parsed.error)}. Source shows it as it was sent.</Note>;
  if (view === "Unwrapped") return renderWrapped?.(parsed.value);
  const records = view === "Table" ? findRecords(parsed.value) : undefined;
  return (
    <>
      {parsed.duplicates.length > 0 && (
        <Note>A key is repeated, and only its last value is here. Source has both.</Note>
      )}
      {view === "Table" && !records && <Note>There is no list of records in this value, so here is its tree.</Note>}
      {records ? <RecordsTable records={records} /> : <JsonTree value={parsed.value} label="JSON in the text" />}
    </>
  );
}
