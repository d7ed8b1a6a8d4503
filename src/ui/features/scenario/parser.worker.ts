import { toFailure } from "../../../core/base/finding";
import { loadScenario } from "../../../core/features/scenario/load";
import type { Syntax } from "../../../core/features/scenario/model";
import { convertScenario } from "../../../core/features/scenario/write";
import { printJson } from "../../../core/json/print";

/** With `syntax` the text is converted, and without it loaded. */
export type ParserJob = { text: string; syntax?: Syntax };

// What is loaded goes back as JSON text, since a copy between threads would lose the class of a long number.
onmessage = ({ data: { text, syntax } }: MessageEvent<ParserJob>) => {
  try {
    postMessage(syntax ? convertScenario(text, syntax) : printJson(loadScenario(text)));
  } catch (error) {
    postMessage(toFailure(error).finding);
  }
};
