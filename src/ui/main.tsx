import { createRoot } from "react-dom/client";
import { App } from "./app/app";
import { followLaunch } from "./app/launch";
import { openPasted } from "./app/paste";
import { startApp } from "./app/start";
import "./theme.css";

const traceUrl = new URLSearchParams(location.search).get("trace");
startApp();
addEventListener("paste", openPasted);
void followLaunch();
if (traceUrl) void import("./trace/open").then(({ openUrl }) => openUrl(traceUrl));
// A new link in an open page changes only the fragment.
addEventListener("hashchange", () => void followLaunch());
const root = document.getElementById("root");
if (root) createRoot(root).render(<App />);
