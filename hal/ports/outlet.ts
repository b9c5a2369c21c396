/** Somewhere outside the box that is told of alerts. It reports its own troubles, and never throws. */
export interface Outlet {
  /** Returns at once. Messages arrive in order, or are given up once they are too old to be of use. */
  post(json: string): void;
  /** Settles when all that was posted has been delivered or given up. */
  drained(): Promise<void>;
  close(): void;
}
