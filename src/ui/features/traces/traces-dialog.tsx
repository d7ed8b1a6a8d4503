import { FolderOpen, Pencil, Trash2 } from "lucide-react";
import { useEffect, useState } from "react";
import { messageOf } from "../../../core/base/finding";
import { formatBytes, plural } from "../../../core/base/format";
import { Button, IconButton } from "../../kit/button";
import { Dialog } from "../../kit/dialog";
import { FileButton } from "../../kit/file-button";
import { Input, Textarea } from "../../kit/inputs";
import { usePaged } from "../../kit/paged";
import { Section } from "../../kit/section";
import { deleteRecording, listRecordings, renameRecording, streamRecording, type Recording } from "./database";
import { openTraceText, tracesDialog } from "./offer";
import { openFile, openTrace, openUrl } from "./open";

const close = () => tracesDialog.setState(false, true);

function opening(started: Promise<void>) {
  close();
  void started;
}

export function TracesDialog() {
  const [text, setText] = useState("");
  const isUrl = /^\s*https?:\/\/\S+\s*$/.test(text);
  return (
    <Dialog title="Traces" onClose={close}>
      <div className="flex flex-col gap-4 overflow-y-auto p-4">
        <div className="flex flex-col gap-2">
          <Textarea
            data-autofocus
            aria-label="Trace text or URL"
            rows={3}
            className="font-mono text-xs"
            placeholder="Paste a trace, JSON-RPC lines or a URL"
            value={text}
            onChange={({ target }) => setText(target.value)}
          />
          <div className="flex flex-wrap items-center justify-end gap-2">
            <p className="min-w-0 flex-1 basis-72 text-xs text-muted">
              Also HAR, the Inspector's export and Claude Desktop's logs. A file stays on this computer.
            </p>
            <FileButton icon={FolderOpen} onPick={(file) => opening(openFile(file))}>
              Choose a file
            </FileButton>
            <Button
              look="primary"
              disabled={!text.trim()}
              onClick={() => opening(isUrl ? openUrl(text.trim()) : openTraceText(text))}
            >
              Open
            </Button>
          </div>
        </div>
        <Recordings />
      </div>
    </Dialog>
  );
}

function Recordings() {
  const [recordings, setRecordings] = useState<Recording[]>();
  const [problem, setProblem] = useState("");
  const [confirming, setConfirming] = useState(false);
  const after = (change?: Promise<unknown>) =>
    void Promise.resolve(change)
      .then(listRecordings)
      .then(setRecordings, (error: unknown) => setProblem(messageOf(error)));
  useEffect(() => after(), []);

  const { shown, more } = usePaged(recordings ?? []);
  const total = formatBytes(recordings?.reduce((sum, { bytes }) => sum + bytes, 0) ?? 0);
  const deleteAll = recordings && recordings.length > 1 && (
    <Button
      small
      look={confirming ? "danger" : "quiet"}
      onBlur={() => setConfirming(false)}
      onClick={() =>
        confirming ? after(Promise.all(recordings.map(({ id }) => deleteRecording(id)))) : setConfirming(true)
      }
    >
      {confirming ? `Delete ${plural(recordings.length, "recording")} for good` : "Delete all"}
    </Button>
  );
  return (
    <Section title={`Recorded in this browser, with secrets masked · ${total}`} actions={deleteAll}>
      {problem && <p className="text-bad">The recordings cannot be read: {problem}</p>}
      {recordings?.length === 0 && <p className="text-muted">None yet. Every connection is recorded here by itself.</p>}
      <ul aria-label="Recordings" className="divide-y rounded-md border empty:hidden">
        {shown.map((recording) => (
          <RecordingRow key={recording.id} recording={recording} onChange={after} />
        ))}
      </ul>
      {more}
    </Section>
  );
}

function RecordingRow({ recording, onChange }: { recording: Recording; onChange: (change: Promise<void>) => void }) {
  const { id, name, startedAt, bytes, events } = recording;
  const [renaming, setRenaming] = useState(false);
  function rename(typed: string) {
    setRenaming(false);
    if (typed.trim()) onChange(renameRecording(id, typed.trim()));
  }
  return (
    <li className="flex h-12 items-center gap-1 pr-1 hover:bg-panel">
      {renaming ? (
        <Input
          autoFocus
          aria-label="Name"
          className="mx-2 flex-1"
          defaultValue={name}
          onFocus={({ target }) => target.select()}
          onBlur={({ target }) => rename(target.value)}
          onKeyDown={({ key, currentTarget }) => key === "Enter" && currentTarget.blur()}
        />
      ) : (
        <button
          type="button"
          className="h-full min-w-0 flex-1 px-3 text-left"
          onClick={() => opening(openTrace(name, () => streamRecording(recording)))}
        >
          <span className="block truncate font-medium">{name}</span>
          <span className="block truncate text-xs text-muted">
            {new Date(startedAt).toLocaleString()} · {plural(events, "event")} · {formatBytes(bytes)}
          </span>
        </button>
      )}
      <IconButton icon={Pencil} label={`Rename ${name}`} onClick={() => setRenaming(true)} />
      <IconButton icon={Trash2} label={`Delete ${name}`} onClick={() => onChange(deleteRecording(id))} />
    </li>
  );
}
