export interface Power {
  /** Turns the screen on or off. It is on to begin with. */
  setScreen(on: boolean): void;
}
