import { configFiles } from "./features/config";
import { traces } from "./features/traces";
import { startPage } from "./shell/start";
import "./theme.css";

// Only these features show on the first screen. They are in the engine's list too.
void startPage([traces, configFiles], () => import("./engine"));
