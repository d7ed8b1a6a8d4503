import { Image } from "lucide-react";
import { memo, use, useState, type ComponentProps } from "react";
import ReactMarkdown from "react-markdown";
import remarkGfm from "remark-gfm";
import { webUrl } from "../../../core/base/web-url";
import { clip } from "../../../core/base/format";
import { Button } from "../../kit/button";
import { Offline } from "../../kit/offline";

const PROSE = [
  "min-w-0 space-y-2 wrap-anywhere [&_p]:whitespace-pre-wrap",
  "[&_:is(h1,h2)]:text-base [&_:is(h1,h2,h3,h4,h5,h6,th)]:font-semibold",
  "[&_ol]:list-decimal [&_ul]:list-disc [&_:is(ol,ul)]:pl-5",
  "[&_blockquote]:border-l-2 [&_blockquote]:pl-3 [&_blockquote]:text-muted",
  "[&_code]:text-xs [&_:not(pre)>code]:rounded [&_:not(pre)>code]:bg-hover [&_:not(pre)>code]:px-1",
  "[&_pre]:rounded-md [&_pre]:bg-panel [&_pre]:p-2 [&_pre]:whitespace-pre-wrap",
  "[&_:is(th,td)]:border [&_:is(th,td)]:px-2 [&_:is(th,td)]:py-0.5 [&_th]:bg-panel [&_th]:text-left",
  "[&_table]:block [&_table]:overflow-x-auto [&_table]:wrap-normal",
].join(" ");

function Link({ href = "", title, children }: ComponentProps<"a">) {
  if (!webUrl(href)) {
    return (
      <>
        {children} <span className="text-muted">({href})</span>
      </>
    );
  }
  return (
    <a
      href={href}
      title={title ? `${title} (${href})` : href}
      target="_blank"
      rel="noreferrer noopener"
      className="text-accent underline"
    >
      {children}
    </a>
  );
}

/** Fetching an image tells its host that the result was read, so that is the user's choice. */
function Picture({ src = "", alt }: ComponentProps<"img">) {
  const [allowed, setAllowed] = useState<string>();
  const [failed, setFailed] = useState<string>();
  const isOffline = use(Offline);
  if (failed !== src && (allowed === src || src.startsWith("data:image/"))) {
    return (
      <img
        src={src}
        alt={alt}
        referrerPolicy="no-referrer"
        onError={() => setFailed(src)}
        className="inline max-w-full"
      />
    );
  }
  return (
    <span className="inline-flex max-w-full flex-wrap items-center gap-x-2 rounded-md border border-dashed px-2 py-1">
      {alt}
      <span className="text-xs text-muted">{clip(src, 300)}</span>
      {failed === src && <span className="text-xs text-warn">The image could not be loaded.</span>}
      {failed !== src && webUrl(src) && !isOffline && (
        <Button
          small
          icon={Image}
          onClick={(event) => {
            // The image may be inside a link.
            event.preventDefault();
            setAllowed(src);
          }}
        >
          Load image
        </Button>
      )}
    </span>
  );
}

type Node = {
  type: string;
  value?: string;
  children?: Node[];
  position?: { start: { offset?: number }; end: { offset?: number } };
};

/**
 * Markdown drops unused definitions, which makes them a place to hide words that a model still reads. So they are
 * printed as written, as are footnotes, which would otherwise put ids in the host's page.
 */
const showDefinitions = (source: string) => () =>
  function visit(node: Node) {
    if (!node.children) return;
    node.children = node.children.flatMap((child) => {
      const written = { type: "text", value: source.slice(child.position?.start.offset, child.position?.end.offset) };
      const paragraph = { type: "paragraph", children: [written] };
      if (child.type === "definition") return [child, paragraph];
      if (child.type === "footnoteDefinition") return paragraph;
      if (child.type === "footnoteReference") return written;
      visit(child);
      return child;
    });
  };

const COMPONENTS = { a: Link, img: Picture };
// Link and Picture judge each URL, and show the ones that they refuse.
const keepUrl = (url: string) => url;

export const RenderedMarkdown = memo(({ text }: { text: string }) => (
  <div className={PROSE}>
    <ReactMarkdown remarkPlugins={[remarkGfm, showDefinitions(text)]} components={COMPONENTS} urlTransform={keepUrl}>
      {text}
    </ReactMarkdown>
  </div>
));
