import type { AppEvent, StartEvent, StateEvent } from "../../../app/api.ts";

/** The app acts once it has the channels, and an alert may send it to one. */
const TOLD_LAST: readonly StateEvent["type"][] = ["channels", "alerts"];

/** Tells the app how things stand: each change once, and all of it to an app that has just started. */
export class Briefing {
  private readonly told = new Map<StateEvent["type"], { readonly event: StateEvent; readonly json: string }>();
  /** What happened before there was an app to tell. */
  private untold: AppEvent[] | undefined = [];

  constructor(private readonly send: (event: AppEvent) => void) {}

  isNews(event: StateEvent): boolean {
    return JSON.stringify(event) !== this.told.get(event.type)?.json;
  }

  tell(event: StateEvent): void {
    if (!this.isNews(event)) return;
    this.told.set(event.type, { event, json: JSON.stringify(event) });
    this.send(event);
  }

  /** For what is said only once, and may happen before the first app has started. */
  mention(event: AppEvent): void {
    this.untold?.push(event);
    this.send(event);
  }

  introduction(start: StartEvent): AppEvent[] {
    const { untold = [] } = this;
    this.untold = undefined;
    const state = Array.from(this.told.values(), ({ event }) => event);
    return [start, ...state.sort((a, b) => TOLD_LAST.indexOf(a.type) - TOLD_LAST.indexOf(b.type)), ...untold];
  }
}
