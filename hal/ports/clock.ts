export type Cancel = () => void;

/** The box's only source of time. Times are seconds from an arbitrary start, and never go back. */
export interface Clock {
  now(): number;
  /** Runs `task` at `time`, or as soon as possible if that has passed; never before this call has returned. */
  at(time: number, task: () => void): Cancel;
  /** Declares work in flight, and returns it. A clock that is not tied to the world stands still until it settles. */
  hold<T>(work: Promise<T>): Promise<T>;
}
