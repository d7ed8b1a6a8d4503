import type { Exchange } from "../../../core/trace/exchange";
import type { Tab } from "../../state/tab/tab";

export type TourStep = {
  title: string;
  text: string;
  /** Goes to where the step is done, and leaves the doing to the user. */
  show?: (tab: Tab) => void;
  isDone: (tab: Tab) => boolean;
};

const ASKING_TOOLS = ["book_visit", "write_caption"];

const hasLogged = (tab: Tab, matches: (row: Exchange) => boolean) => tab.session.trace.log.exchanges.some(matches);
const isAnsweredCall = ({ method, status }: Exchange) => method === "tools/call" && status === "ok";
const goTo = (section: string) => (tab: Tab) => tab.view.setState({ section });

export const STEPS: TourStep[] = [
  {
    title: "Call a tool.",
    text: "Pick one from the list, such as the sky forecast, and press Run.",
    show: (tab) => tab.open("tools", "get_forecast"),
    isDone: (tab) => hasLogged(tab, isAnsweredCall),
  },
  {
    title: "See what was sent.",
    text: "Select your call's row in the log to read the request and the response.",
    isDone: (tab) => tab.view.getState().row !== undefined,
  },
  {
    title: "Answer a question.",
    text: "Servers can ask you things too. Run the tool that books a visit, and reply to it.",
    show: (tab) => tab.open("tools", "book_visit"),
    isDone: (tab) => hasLogged(tab, (row) => isAnsweredCall(row) && ASKING_TOOLS.includes(row.target)),
  },
  {
    title: "Go beyond tools.",
    text: "Open a skill, subscribe to an event, or start the sky survey, which runs as a task.",
    show: goTo("skills"),
    isDone: (tab) =>
      tab.view.getState().selected.skills !== undefined ||
      hasLogged(tab, ({ method, status }) => status === "task" || /^events\/(stream|poll)$/.test(method)),
  },
  {
    title: "Check the server.",
    text: "Under Test, see whether it has kept to the specification.",
    show: goTo("check"),
    isDone: (tab) => tab.view.getState().section === "check",
  },
];
