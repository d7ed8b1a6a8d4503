import { RotateCcw, Undo2, WandSparkles } from "lucide-react";
import { use, useEffectEvent, useLayoutEffect, useMemo, useState } from "react";
import { isSame } from "../../../core/json/equal";
import { at, formatPath, type Json } from "../../../core/json/value";
import { entryText, readEntry, rowsOf, toEntry, type Entry } from "../../../core/schema/entry";
import { fieldOf, propertiesOf } from "../../../core/schema/field";
import { blankEntry } from "../../../core/schema/form";
import { examplesOf, sampleValue } from "../../../core/schema/sample";
import { namedFields, placeIn } from "../../../core/schema/server-error";
import { JsonEditor } from "../editor/json-editor";
import { Button, IconButton } from "../../kit/button";
import { Segmented } from "../../kit/segmented";
import { type Complete, LongForm, SendAsMenus } from "./control";
import type { FormDraft } from "./draft";
import { FieldView } from "./field-view";
import { MarkList, Marks, useViolations, type Mark } from "./marks";
import { isLongForm } from "../../../core/schema/layout";
import { Input } from "../../kit/inputs";

type Props = {
  schema: Json | undefined;
  /** Read once: remount with a `key` to load other values. */
  initial?: Json;
  /** The `typed` of a draft that was left unfinished. It goes before `initial`. */
  unfinished?: Entry;
  /** Called on mount and after every change. */
  onChange: (draft: FormDraft) => void;
  label?: string;
  /** The JSON-RPC error or failed tool result of the last call. The fields it names are marked. */
  serverError?: Json;
  /** Suggestions for a top-level string. */
  complete?: Complete;
  /** Starts optional fields at their defaults, as elicitation asks. */
  prefillDefaults?: boolean;
};

const VIEWS = ["Form", "JSON"] as const;
/** A value with more text than this opens as JSON, which is drawn a screen at a time. */
const MAX_FORM_TEXT = 20_000;

export function SchemaForm({
  schema,
  initial,
  unfinished,
  onChange,
  label = "Arguments",
  serverError,
  complete,
  prefillDefaults,
}: Props) {
  const field = useMemo(() => fieldOf(schema), [schema]);
  function blank() {
    const start = blankEntry(field, 0, { defaults: prefillDefaults });
    return start?.kind === "object" ? start : toEntry({});
  }
  const [entry, setEntry] = useState(() => unfinished ?? (initial === undefined ? blank() : toEntry(initial)));
  const [view, setView] = useState<(typeof VIEWS)[number]>(() =>
    unfinished?.kind === "json" || entryText(entry).replace(/"[^"]*"/g, "").length > MAX_FORM_TEXT ? "JSON" : "Form",
  );
  // A new form is not scolded for being blank.
  const [untouched] = useState(initial === undefined && entry);
  const [replaced, setReplaced] = useState<Entry>();
  const [fills, setFills] = useState(0);
  const [search, setSearch] = useState("");
  const alwaysMenus = use(SendAsMenus);
  const [askedForMenus, setAskedForMenus] = useState(false);
  const hasFields = () =>
    rowsOf(entry).length > 0 || field.variants.some((shape) => propertiesOf(shape, field.root, {}).length > 0);
  const isLong = useMemo(() => isLongForm(field), [field]);
  const long = useMemo(() => (isLong ? { search: search.trim().toLowerCase() } : undefined), [isLong, search]);

  const { value = NOTHING, faults } = useMemo(() => readEntry(entry), [entry]);
  const [fault] = faults;
  const faultAt = fault && formatPath(fault.path);
  const report = useEffectEvent(onChange);
  // Before paint, so that a key that runs the call never sees the draft before the last one.
  useLayoutEffect(() => {
    report(faultAt === undefined ? { ok: true, value } : { ok: false, faultAt, typed: entry });
  }, [value, faultAt, entry]);

  const violations = useViolations(schema, fault ? undefined : value);
  const marks: Mark[] = [
    ...faults.map((issue) => ({ ...issue, from: "syntax" as const })),
    ...useServerMarks(serverError, value, field.keywords.properties),
    ...(fault || entry === untouched ? [] : violations),
  ];

  function edit(next: Entry | undefined) {
    setEntry(next);
    setReplaced(undefined);
  }
  function replace(next: Entry | undefined) {
    setReplaced(replaced ?? entry);
    setEntry(next);
  }
  function show(next: typeof view) {
    if (next === "Form" && entry?.kind === "json" && !fault) setEntry(toEntry(value));
    setView(next);
  }
  const examples = examplesOf(field.keywords);
  function fill() {
    const made = () => (field.variants[0].control === "json" ? {} : sampleValue(schema ?? true));
    replace(toEntry(examples[fills % examples.length] ?? made()));
    setFills(fills + 1);
  }

  return (
    <div className="flex min-w-0 flex-col gap-3">
      <div className="flex flex-wrap items-center gap-1">
        <Segmented label="Edit as" options={VIEWS} value={view} onChange={show} />
        <Button look="quiet" small icon={WandSparkles} onClick={fill} className="ml-1">
          {examples.length > 1
            ? `Example ${(fills % examples.length) + 1} of ${examples.length}`
            : examples.length === 1
              ? "Example"
              : "Sample"}
        </Button>
        <IconButton icon={RotateCcw} label="Reset" text="Reset" onClick={() => replace(blank())} />
        {replaced && <IconButton icon={Undo2} label="Undo" text="Undo" onClick={() => edit(replaced)} />}
        {!alwaysMenus && view === "Form" && hasFields() && (
          <Button
            look="quiet"
            small
            title="Choose for each field whether it is omitted, null, empty or JSON"
            aria-pressed={askedForMenus}
            onClick={() => setAskedForMenus(!askedForMenus)}
            className="aria-pressed:bg-selected! aria-pressed:text-accent!"
          >
            Advanced
          </Button>
        )}
        {long && view === "Form" && (
          <Input
            type="search"
            aria-label="Find a field"
            placeholder="Find a field"
            className="ml-auto h-6! max-w-44 flex-1 basis-24 text-xs"
            value={search}
            onChange={({ target }) => setSearch(target.value)}
          />
        )}
      </div>
      {view === "Form" ? (
        <Marks value={marks}>
          <LongForm value={long}>
            <SendAsMenus value={alwaysMenus || askedForMenus}>
              <FieldView
                name={label}
                path={[]}
                field={field}
                entry={entry}
                need="optional"
                onChange={edit}
                complete={complete}
              />
            </SendAsMenus>
          </LongForm>
        </Marks>
      ) : (
        <div className="flex flex-col gap-1">
          <JsonEditor
            label={label}
            schema={schema}
            text={entryText(entry)}
            onChange={(text) => edit({ kind: "json", text })}
            className="h-64"
          />
          <MarkList marks={marks} depth={0} />
        </div>
      )}
    </div>
  );
}

/** What a blank editor stands for. */
const NOTHING = {};

/** The fields that the server named, each until its value is changed. */
function useServerMarks(error: Json | undefined, value: Json, properties: Json | undefined): Mark[] {
  const [last, setLast] = useState({ error, sent: value });
  if (last.error !== error) setLast({ error, sent: value });
  const named = useMemo(() => namedFields(error), [error]);
  return named.flatMap(({ path, message }) => {
    const placed = placeIn(last.sent, path);
    const known =
      placed.length > 0 &&
      (at(last.sent, ...placed.slice(0, 1)) ?? at(properties, ...placed.slice(0, 1))) !== undefined;
    return known && isSame(at(last.sent, ...placed), at(value, ...placed))
      ? [{ path: placed, message, from: "server" }]
      : [];
  });
}
