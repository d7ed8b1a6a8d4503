import { createContext, type ComponentType, type ReactNode } from "react";
import type { JsonPath } from "../../../core/json/value";
import type { Entry } from "../../../core/schema/entry";
import type { Field, Shape } from "../../../core/schema/field";

export type Complete = (name: string, typed: string) => Promise<string[]>;

export type FieldProps = {
  name: string;
  path: JsonPath;
  field: Field;
  entry: Entry | undefined;
  onChange: (entry: Entry | undefined) => void;
  /** An `item` is a row of a list or a map: it is there because it was added. */
  need: "required" | "optional" | "item";
  /** Set inside an object that is itself omitted. */
  dormant?: boolean;
  /** Drawn in place of the name, and at the end of the name's row. */
  heading?: ReactNode;
  tools?: ReactNode;
  complete?: Complete;
};

export type ControlProps = FieldProps & {
  shape: Shape;
  /** What ties a control to its name and its notes. */
  aria: {
    id?: string;
    "aria-label": string;
    "aria-describedby"?: string;
    "aria-invalid"?: boolean;
    "aria-required"?: boolean;
  };
  /** Draws a child. It is passed in because fields and containers draw each other. */
  Child: ComponentType<FieldProps>;
};

/** Set in a long form, with what is typed in its search box, in lower case. */
export const LongForm = createContext<{ search: string } | undefined>(undefined);

/** Whether each field has its "Send as" menu. Where a form starts without them, it has a button that brings them. */
export const SendAsMenus = createContext(true);
