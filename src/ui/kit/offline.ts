import { createContext } from "react";

/** True in an exported file, which may make no request. What would need one is then not offered. */
export const Offline = createContext(false);
