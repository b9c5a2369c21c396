import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  RELEASE_SYNC,
  type QuickJSContext,
  type QuickJSHandle,
} from "quickjs-emscripten";
import {
  ENTRY_POINT,
  QUESTION_NAMES,
  QUESTION_POINT,
  type AppEvent,
  type Command,
  type Questions,
} from "../../../app/api.ts";

const MIB = 1024 * 1024;
const WASM_PAGE_BYTES = 64 * 1024;
/** The whole engine, stack included. Its own accounting misses most allocations under Emscripten, so its memory is capped. */
const MEMORY_LIMIT = 64 * MIB;
const INITIAL_MEMORY = 16 * MIB;
const STACK_LIMIT = 128 * 1024;

/** Less than the sound that is queued ahead, so that a hung app is not heard. */
const DEADLINE_MS = 150;
/**
 * QuickJS polls every 10,000 branches. A call is stopped only after this many polls too, so that a stall of the whole
 * process, or a slow board, is not blamed on the app.
 */
const POLLS_BEFORE_DEADLINE = 30;

/** The app in a QuickJS engine of its own, which can reach nothing but its questions. After it has thrown, drop it. */
export class Sandbox {
  private readonly entry: QuickJSHandle;
  private deadline = Infinity;
  private polls = 0;

  private constructor(
    private readonly context: QuickJSContext,
    private readonly memory: WebAssembly.Memory,
    code: string,
    answers: Partial<Questions>,
  ) {
    context.runtime.setMaxStackSize(STACK_LIMIT);
    context.runtime.setInterruptHandler(() => this.overdue());
    context
      .newFunction(QUESTION_POINT, (name, json) =>
        context.newString(this.answer(answers, context.getString(name), context.getString(json))),
      )
      .consume((ask) => context.setProp(context.global, QUESTION_POINT, ask));
    this.startDeadline();
    context.unwrapResult(context.evalCode(code, "app.js")).dispose();
    this.entry = context.getProp(context.global, ENTRY_POINT);
  }

  static async create(code: string, answers: Partial<Questions> = {}): Promise<Sandbox> {
    const wasmMemory = new WebAssembly.Memory({
      initial: INITIAL_MEMORY / WASM_PAGE_BYTES,
      maximum: MEMORY_LIMIT / WASM_PAGE_BYTES,
    });
    const engine = await newQuickJSWASMModuleFromVariant(newVariant(RELEASE_SYNC, { wasmMemory }));
    return new Sandbox(engine.newContext(), wasmMemory, code, answers);
  }

  /** The size of the engine's memory, which never shrinks. */
  get bytes(): number {
    return this.memory.buffer.byteLength;
  }

  /** Throws if the app throws, passes its deadline or runs out of memory. */
  dispatch(event: AppEvent, now: number): Command[] {
    const { context } = this;
    this.startDeadline();
    const result = context
      .newString(JSON.stringify({ event, now }))
      .consume((message) => context.callFunction(this.entry, context.undefined, message));
    return JSON.parse(context.unwrapResult(result).consume((reply) => context.getString(reply))) as Command[];
  }

  private answer(answers: Partial<Questions>, asked: string, json: string): string {
    const name = QUESTION_NAMES.find((known) => known === asked);
    const answer = (name && answers[name]) as ((...values: unknown[]) => unknown) | undefined;
    if (!answer) throw new Error(`there is no question ${asked}`);
    // Each question counts as a poll, so that a loop of slow ones is stopped as soon as a tight loop would be.
    if (this.overdue()) throw new Error("interrupted");
    return JSON.stringify(answer(...(JSON.parse(json) as unknown[])));
  }

  private overdue(): boolean {
    return ++this.polls > POLLS_BEFORE_DEADLINE && performance.now() > this.deadline;
  }

  private startDeadline(): void {
    this.polls = 0;
    this.deadline = performance.now() + DEADLINE_MS;
  }
}
