import { Clock, Paperclip } from "lucide-react";
import { useState } from "react";
import { messageOf } from "../../core/finding";
import { formatBytes, plural } from "../../core/format";
import { asString, type JsonObject } from "../../core/json/value";
import { MAX_FRAME_BYTES } from "../../core/limits";
import { toEntry } from "../../core/schema/entry";
import { Button } from "../kit/button";
import { FileButton } from "../kit/file-button";
import { Input, Textarea } from "../kit/inputs";
import { CompletingInput } from "./completing-input";
import type { ControlProps } from "./control";
import { placeholder } from "./hints";
import { linesOf } from "./scalar-controls";

/** Laying out more than this in a text box stalls the page. */
const MAX_SHOWN = 100_000;
/** The part of an ISO timestamp that each format takes. */
const NOW = new Map([
  ["date-time", [0]],
  ["date", [0, 10]],
  ["time", [11]],
]);

export function StringControl(props: ControlProps) {
  const { name, field, shape, entry, need, aria, onChange, complete } = props;
  const text = (entry?.kind === "literal" && asString(entry.value)) || "";
  const format = asString(shape.keywords.format) ?? "";
  const encoding = encodingOf({ ...field.keywords, ...shape.keywords, description: field.keywords.description });
  // Clearing an optional field takes it out again; "Send as" makes it empty on purpose.
  const setText = (next: string) => onChange(next === "" && need === "optional" ? undefined : toEntry(next));
  const box = { ...aria, value: text, placeholder: placeholder(props), className: "w-full flex-1" };
  const now = NOW.get(format);

  function input() {
    if (text.length > MAX_SHOWN)
      return <Input {...box} readOnly value={`${plural(text.length, "character")}: ${text.slice(0, 200)}…`} />;
    const oneLine = !text.includes("\n");
    if (complete && oneLine)
      return <CompletingInput {...box} onText={setText} suggest={(typed) => complete(name, typed)} />;
    if (format === "password" && oneLine)
      return <Input {...box} type="password" onChange={(event) => setText(event.target.value)} />;
    return (
      <Textarea
        {...box}
        rows={linesOf(text, 1)}
        onChange={(event) => setText(event.target.value)}
        className="field-sizing-content max-h-64 min-h-7 flex-1 resize-none py-[3px]!"
      />
    );
  }

  return (
    <div className="flex flex-wrap items-start gap-1">
      {input()}
      {now && (
        <Button
          icon={Clock}
          onClick={() =>
            setText(
              new Date()
                .toISOString()
                .replace(/\.\d+/, "")
                .slice(...now),
            )
          }
        >
          Now
        </Button>
      )}
      {encoding && <FileEncoder encoding={encoding} onText={(next) => onChange(toEntry(next))} />}
    </div>
  );
}

type Encoding = "base64" | "base64url" | "data-url";

function encodingOf({ format, contentEncoding, description }: JsonObject): Encoding | undefined {
  const said = [format, contentEncoding];
  if (said.includes("base64url")) return "base64url";
  if (said.includes("data-url")) return "data-url";
  return said.includes("base64") || said.includes("byte") || /base-?64/i.test(asString(description) ?? "")
    ? "base64"
    : undefined;
}

function FileEncoder({ encoding, onText }: { encoding: Encoding; onText: (text: string) => void }) {
  const [problem, setProblem] = useState<string>();

  function read(file: File) {
    const limit = (MAX_FRAME_BYTES / 4) * 3;
    setProblem(
      file.size > limit ? `${file.name} is over ${formatBytes(limit)}, the most that fits in a message.` : undefined,
    );
    if (file.size > limit) return;
    const reader = new FileReader();
    reader.onerror = () => setProblem(`${file.name} could not be read: ${messageOf(reader.error)}`);
    reader.onload = () => {
      const url = reader.result as string;
      const base64 = url.slice(url.lastIndexOf(",") + 1);
      if (encoding === "base64url") onText(base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", ""));
      else onText(encoding === "base64" ? base64 : url);
    };
    reader.readAsDataURL(file);
  }

  return (
    <>
      <FileButton icon={Paperclip} onPick={read}>
        File…
      </FileButton>

      {problem && (
        <p role="alert" className="w-full text-xs text-bad">
          {problem}
        </p>
      )}
    </>
  );
}
