import { configFiles } from "./features/config";
import { help } from "./features/help";
import { traces } from "./features/traces";
import { startPage } from "./shell/start";
import "./theme.css";

// Only these features show on the first screen. They are in the engine's list too.
void startPage([traces, configFiles, help], () => import("./engine"));
