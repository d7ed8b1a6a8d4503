import { Check, Download, ImageIcon } from "lucide-react";
import { useState } from "react";
import { messageOf } from "../../../core/base/finding";
import { toMermaid, type SequenceArrow } from "../../../core/trace/sequence";
import { MAX_PICTURE_ARROWS, toSvg, type Picture } from "../../../core/trace/sequence-svg";
import { secretsOfTrace } from "../../../core/trace/redact/redactor";
import { Button } from "../../kit/button";
import { CopyButton } from "../../kit/copy-button";
import { download } from "../../kit/download";
import { useTab } from "../../state/tab/context";
import { redactorOf } from "../../state/tab/redactor";

/** Safari draws nothing on a larger canvas. */
const MAX_PIXELS = 16_000_000;

async function toPng({ svg, width, height }: Picture): Promise<Blob> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const scale = Math.min(2, Math.sqrt(MAX_PIXELS / (width * height)));
  const canvas = new OffscreenCanvas(Math.floor(width * scale), Math.floor(height * scale));
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

/** The ways to take a diagram elsewhere, each with its secrets masked. */
export function SequenceActions({ steps }: { steps: SequenceArrow[] }) {
  const tab = useTab();
  const [copied, setCopied] = useState<SequenceArrow[]>();
  const [problem, setProblem] = useState("");
  const known = () => secretsOfTrace(tab.session.trace, redactorOf(tab).known);
  const picture = () => toSvg(steps, known());

  const action = (name: string, run: () => Promise<void> | void) => ({
    look: "quiet" as const,
    small: true,
    "aria-label": name,
    "data-command": name,
    onClick() {
      setProblem("");
      Promise.resolve(run()).catch((error: unknown) => setProblem(`${name} failed: ${messageOf(error)}`));
    },
  });
  async function copy() {
    // Safari takes only a write that starts within the click, so the item is given a promise.
    await navigator.clipboard.write([new ClipboardItem({ "image/png": toPng(picture()) })]);
    setCopied(steps);
  }

  return (
    <div className="flex flex-wrap items-center justify-end p-0.5 @4xl:w-96">
      <CopyButton label="Mermaid" text={() => toMermaid(steps, known())} />
      <Button icon={copied === steps ? Check : ImageIcon} {...action("Copy image", copy)}>
        Copy image
      </Button>
      <Button icon={Download} {...action("Save as SVG", () => download("sequence.svg", picture().svg))}>
        SVG
      </Button>
      <Button icon={Download} {...action("Save as PNG", async () => download("sequence.png", await toPng(picture())))}>
        PNG
      </Button>
      <p role="status" className="basis-full px-2 text-right text-warn empty:hidden">
        {problem ||
          (steps.length > MAX_PICTURE_ARROWS && `An image holds the first ${MAX_PICTURE_ARROWS}. Filter to choose.`)}
      </p>
    </div>
  );
}
