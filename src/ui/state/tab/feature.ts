import type { LucideIcon } from "lucide-react";
import type { ComponentType } from "react";
import type { Failure, Finding } from "../../../core/base/finding";
import type { ListKind } from "../../../core/client/protocol/lists";
import type { ServerConfig } from "../../../core/client/settings/config";
import type { Pairing } from "../../../core/features/bridge/pipe";
import type { Launch } from "../../../core/features/bridge/protocol";
import type { Turn } from "../../../core/features/chat/turns";
import type { AnswerContext } from "../../../core/features/checks/answer";
import type { Json, JsonObject } from "../../../core/json/value";
import type { Violation } from "../../../core/schema/validate";
import type { Exchange } from "../../../core/trace/exchange";
import type { Trace } from "../../../core/trace/trace";
import type { Run } from "./runs";
import type { Tab, TabKind } from "./tab";

export type SectionDefinition = {
  id: string;
  label: string;
  group: "use" | "test" | "connection";
  Pane: ComponentType;
  /** Whether the palette and links lead to it. */
  appliesTo?: (tab: Tab) => boolean;
  /** Whether it has a place in the row of sections even when it is not open. */
  isListed?: (tab: Tab) => boolean;
};

export type Command = { label: string; hint?: string; run: () => void };

export type KeyHelp = [keys: string[], action: string];

/** A way to start, on the first screen. With `short` it is in the top bar too. */
type WayIn = Command & { icon: LucideIcon; short?: { text: string; name: string; icon?: LucideIcon } };

export type SettingsPageProps = { config: ServerConfig; change: (change: Partial<ServerConfig>) => void };
type SettingsPage = { id: string; label: string; Page: ComponentType<SettingsPageProps> };

/** The call that a form would send now. */
export type CallProps = {
  kind: ListKind;
  name: string;
  method: string;
  params: JsonObject;
  values: Json;
  schema?: Json;
};

/** What an App's view says for a model: the params of `ui/message` or `ui/update-model-context`. */
export type AppContent = { kind: "message" | "context"; uri: string; params: Json };

export type LineProblem = { line: number; message: string };
export type CodeEditor = {
  setText(text: string): void;
  setLabel(label: string): void;
  setSchema(schema: Json | undefined): void;
  setLanguage(language: "json" | "yaml"): void;
  setProblems(problems: LineProblem[]): void;
  dispose(): void;
};

/** The places where features draw, and what they are told there. */
export type SlotProps = {
  /** Over the whole page, whichever tab is shown. */
  Overlay: object;
  SavedServersAction: object;
  TraceAction: object;
  /** Beside Connect. */
  ConnectionAction: object;
  /** Between the row of sections and the pane. */
  Notice: object;
  /** Under the heading of a connection that could not be made. */
  FailureAction: object;
  /** Before the name of the server, or of something that it lists. */
  Icon: { owner: JsonObject; place: "row" | "heading" };
  /** Under a listed tool's description. */
  ToolDetail: { tool: JsonObject };
  CallAction: CallProps;
  CallDetail: CallProps;
  /** Above a tool's result. `draft` is what a model has written of the arguments, until the call is sent. */
  ResultView: { tool: JsonObject; run: Run; isRaw: boolean; draft?: string };
  /** Above the outcome of any run that has ended. */
  ResultDetail: { run: Run };
  /** After the time and the size. */
  ResultFact: { result: Json };
  ResultAction: { exchange: Exchange };
  LogAction: { rows: readonly Exchange[] };
  RowAction: { exchange: Exchange };
  /** Under a conversation, with the rows of its answered calls. */
  ChatAction: { rows: readonly Exchange[] };
  /** Beside a message of the user's in a live conversation. */
  TurnAction: { turnId: number; turns: () => readonly Turn[] };
  /** Under a sampling request. A draft is a whole result, which the user may then send. */
  SamplingAction: { params: Json | undefined; onDraft: (result: JsonObject) => void };
  /** Under an App's view that has said something for a model. */
  AppNote: object;
};

/** All that a feature can add. The shell and the panes know features only in this shape. */
export type Feature = { [Name in keyof SlotProps]?: ComponentType<SlotProps[Name]> } & {
  section?: SectionDefinition;
  settingsPage?: SettingsPage;
  wayIn?: WayIn;
  commands?: () => (Command | false)[];
  /** For the list that `?` shows. */
  keys?: KeyHelp[];
  /** Stands where a server's tab has its connection. */
  bars?: Partial<Record<TabKind, ComponentType>>;
  /** Stands in for the bare finding of a failed connection. */
  FailureView?: ComponentType<{ failure: Failure }>;

  onStart?: () => void;
  /** What the bridge was started with. `fresh` is false after a reload. */
  onLaunch?: (launch: Launch, pairing: Pairing, fresh: boolean) => void;
  onServerTab?: (tab: Tab) => void;
  onAppContent?: (content: AppContent) => void;
  /** These return whether the feature took what was dropped or pasted. */
  openFile?: (file: File, head: string) => boolean;
  openText?: (text: string) => boolean;
  pickTrace?: () => void;

  validate?: (schema: Json, value: Json) => Promise<Violation[]>;
  checkAnswer?: (exchange: Exchange, context: AnswerContext) => Promise<Finding[]>;
  checkRow?: (trace: Trace, exchange: Exchange, signal: AbortSignal) => Promise<Finding[]>;
  loadEditor?: () => Promise<(host: HTMLElement, text: string, onChange: (text: string) => void) => CodeEditor>;
};
