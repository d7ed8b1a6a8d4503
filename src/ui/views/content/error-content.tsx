import { Clock } from "lucide-react";
import { useMemo } from "react";
import { readError } from "../../../core/content/rpc-error";
import { formatDuration } from "../../../core/base/format";
import { at, isObject, type Json } from "../../../core/json/value";
import { useTab } from "../../state/tab/context";
import { TextView } from "../viewer/text-view";
import { Note, TreePart } from "./parts";

/** A JSON-RPC error, as the server sent it, with what its code means. */
export function ErrorContent({ error }: { error: Json }) {
  const { code, meaning, message, embedded, waitMs, data, rest } = useMemo(() => readError(error), [error]);
  if (useTab().kind === "replay" && at(data, "notRecorded") === true)
    return (
      <div className="flex min-w-0 flex-col gap-2">
        <div className="flex flex-col gap-1 rounded-md bg-warn-soft px-2.5 py-2">
          <p className="flex flex-wrap items-baseline gap-x-2">
            <span className="font-medium text-warn">Not in the recording</span>
            <span className="ml-auto text-xs text-muted">From Loupe's replay</span>
          </p>
          <p className="wrap-anywhere">{message}</p>
        </div>
        <TreePart title="The nearest recorded request" value={at(data, "nearest")} />
      </div>
    );
  if (!isObject(error)) return <TreePart title="Error from the server" value={error} />;
  return (
    <div className="flex min-w-0 flex-col gap-2">
      <div className="flex flex-col gap-1 rounded-md bg-bad-soft px-2.5 py-2">
        <p className="flex flex-wrap items-baseline gap-x-2">
          <span className="font-medium text-bad">{meaning?.name ?? "Error"}</span>
          {code && <code className="text-xs text-bad">{code}</code>}
          <span className="ml-auto text-xs text-muted">From the server</span>
        </p>
        {message !== undefined && <TextView text={message} label="error message" />}
        {waitMs !== undefined && (
          <p className="flex items-center gap-1.5 font-medium">
            <Clock /> The server asks you to wait {formatDuration(waitMs)} before trying again.
          </p>
        )}
      </div>
      {meaning && <Note>{meaning.note}</Note>}
      <TreePart title="JSON in the message" value={embedded} />
      <TreePart title="Data" value={data} />
      <TreePart title="Other fields" value={rest} />
    </div>
  );
}
