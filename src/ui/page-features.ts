import { apps } from "./features/apps";
import { oauth } from "./features/auth";
import { chat } from "./features/chat";
import { checks } from "./features/checks";
import { compare } from "./features/compare";
import { configFiles } from "./features/config";
import { rawConsole } from "./features/console";
import { doctor } from "./features/doctor";
import { evals } from "./features/evals";
import { events } from "./features/events";
import { help } from "./features/help";
import { icons } from "./features/icons";
import { load } from "./features/load";
import { monaco } from "./features/monaco";
import { replay } from "./features/replay";
import { requestPreview } from "./features/request-preview";
import { restart } from "./features/restart";
import { resultDiff } from "./features/result-diff";
import { scenarios } from "./features/scenario";
import { sharing } from "./features/sharing";
import { skills } from "./features/skills";
import { tasks } from "./features/tasks";
import { tour } from "./features/tour";
import { traces } from "./features/traces";
import { recording } from "./features/traces/recorder";
import { validation } from "./features/validation";
import { visits } from "./features/visits";
import { tokenCount } from "./features/token-count";

/** Sections and buttons appear in this order, and a dropped file is offered in it. */
export const PAGE_FEATURES = [
  skills,
  events,
  tasks,
  chat,
  rawConsole,
  checks,
  compare,
  restart,
  resultDiff,
  traces,
  recording,
  scenarios,
  evals,
  load,
  oauth,
  doctor,
  replay,
  configFiles,
  apps,
  sharing,
  requestPreview,
  icons,
  visits,
  tokenCount,
  validation,
  monaco,
  help,
  tour,
];
