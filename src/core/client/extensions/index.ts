import type { Extension } from "../protocol/extension";
import { apps } from "./apps";
import { clientCredentials, enterprise } from "./authorization";
import { events } from "./events";
import { skills } from "./skills";
import { tasks } from "./tasks";

export const EXTENSIONS: Extension[] = [tasks, apps, events, skills, clientCredentials, enterprise];
