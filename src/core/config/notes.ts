import { Failure, type Finding, type Severity } from "../finding";

export const note = (severity: Severity, name: string, message: string, fix: string): Finding => ({
  id: `config/${name}`,
  severity,
  message,
  fix,
  evidence: [],
  source: "input",
});

export const refusal = (name: string, message: string, fix: string): Failure =>
  new Failure("input", `config/${name}`, message, fix);
