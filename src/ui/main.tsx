import { createRoot } from "react-dom/client";
import { App } from "./app/app";
import { startApp } from "./app/app-state";
import { followLaunch } from "./app/launch";
import "./theme.css";

startApp();
void followLaunch();
// A new link in an open page changes only the fragment.
addEventListener("hashchange", () => void followLaunch());
const root = document.getElementById("root");
if (root) createRoot(root).render(<App />);
