import { use, useId } from "react";
import { clip } from "../../../core/base/format";
import { asString, formatPath } from "../../../core/json/value";
import type { Entry } from "../../../core/schema/entry";
import { canShow, switchVariant, unsetIn, variantOf } from "../../../core/schema/form";
import { Select } from "../../kit/inputs";
import { ChoiceControl } from "./choice-control";
import { SendAsMenus, type ControlProps, type FieldProps } from "./control";
import { titleHint, typeHint } from "./hints";
import { ListControl, tickChoices, TickList } from "./list-control";
import { isWithin, MarkList, Marks } from "./marks";
import { ObjectControl } from "./object-control";
import { JsonControl, NumberControl } from "./scalar-controls";
import { SendAs } from "./send-as";
import { StringControl } from "./string-control";
import { InlineMarkdown } from "../content/inline-markdown";

const CONTROLS = {
  string: StringControl,
  number: NumberControl,
  choice: ChoiceControl,
  list: ListControl,
  ticks: TickList,
  object: ObjectControl,
  json: JsonControl,
};

/** Below this, indentation would leave no room for a control. */
const MAX_LEVELS = 12;

/** One field: its name, its control and what there is to say about it. The form's root has no name. */
export function FieldView(props: FieldProps) {
  const { name, path, field, entry, need } = props;
  const id = useId();
  const hasMenu = use(SendAsMenus);
  const variant = variantOf(field, entry);
  const shape = field.variants[variant] ?? field.variants[0];
  const isRoot = path.length === 0;
  const asJson = !canShow(shape, entry) || path.length > MAX_LEVELS;
  const ticks = shape.control === "list" && tickChoices(field, shape, entry);
  const bareRoot = isRoot && shape.control === "json" && entry?.kind === "object";
  const kind = asJson ? "json" : ticks ? "ticks" : bareRoot ? "object" : shape.control;
  const Control = CONTROLS[kind];

  const inside = use(Marks).filter((mark) => isWithin(mark.path, path));
  const nests = kind === "object" || kind === "list";
  const marks = nests ? inside.filter((mark) => mark.path.length === path.length) : inside;
  const description = isRoot ? undefined : asString(field.keywords.description ?? shape.keywords.description);
  const aria: ControlProps["aria"] = {
    id,
    "aria-label": name,
    "aria-describedby": `${id}-notes`,
    "aria-invalid": marks.some(({ from }) => from !== "unchecked") || undefined,
    "aria-required": need === "required" || undefined,
  };
  // Editing pins the variant, or a half-typed value could flip the form to another.
  const onChange = (next: Entry | undefined) =>
    props.onChange(field.variants.length > 1 ? { ...(next ?? unsetIn(variant)), variant } : next);

  const notes = (
    <div id={`${id}-notes`} className="flex flex-col gap-0.5 empty:hidden">
      <MarkList marks={marks} depth={path.length} />
      {description && need !== "item" && (
        <p className="max-h-28 overflow-y-auto text-xs wrap-anywhere whitespace-pre-line text-muted">
          <InlineMarkdown text={clip(description, 4000)} />
        </p>
      )}
    </div>
  );

  return (
    <div data-field={formatPath(path)} className="flex min-w-0 flex-col gap-1">
      {!isRoot && (
        <div className="-mb-0.5 flex min-h-6 items-start gap-1">
          <div className="flex min-w-0 flex-1 flex-wrap items-baseline gap-x-2 pt-0.5 wrap-anywhere">
            <label id={`${id}-name`} htmlFor={id} hidden={!!props.heading} className="font-mono text-xs font-semibold">
              {clip(name, 200)}
            </label>
            {props.heading}
            {need !== "item" && <span className="empty:hidden">{titleHint(field, name)}</span>}
            <span className="text-xs text-muted">
              {typeHint(field, shape)}
              {need === "required" && <span className="font-medium text-ink"> · required</span>}
            </span>
          </div>
          {hasMenu && <SendAs {...props} shape={shape} variant={variant} asJson={asJson} nameId={`${id}-name`} />}
          {props.tools}
        </div>
      )}
      {nests && !isRoot && notes}
      {field.variants.length > 1 && (
        <Select
          aria-label="Variant"
          aria-describedby={isRoot ? undefined : `${id}-name`}
          value={variant}
          onChange={(event) => props.onChange(switchVariant(field, entry, Number(event.target.value)))}
          className="max-w-full self-start"
        >
          {field.variants.map(({ label }, index) => (
            <option key={index} value={index}>
              {clip(label, 80)}
            </option>
          ))}
        </Select>
      )}
      {isRoot && notes}
      <Control {...props} shape={shape} aria={aria} onChange={onChange} Child={FieldView} />
      {!nests && !isRoot && notes}
    </div>
  );
}
