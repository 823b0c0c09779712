/** What `source` gives: a script for the shell to run in the caller's own variables. */
export class Sourced {
  constructor(readonly file: string) {}
}
